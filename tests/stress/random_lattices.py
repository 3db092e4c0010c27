"""Random typed lattices with a step on each, and the same problems shifted, scaled and mirrored."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import erf

# Each with a range for its levels. The letters are random coefficients: a in (0.05, 1), b in (1, 5), p in (1.2, 3.8).
FLUXES = [
    ("u**2 + a*u**4", -1.2, 1.2),
    ("u**2 + a*u**3", -1.2, 1.2),
    ("u**2 - a*u**4/3", -1.5, 1.5),
    ("u + b*u**3", -1, 1),
    ("u**4 - b*u**2/3", -1.3, 1.3),
    ("u*(a - u)", -1, 1.5),
    ("cosh(u) + a*u", -1.5, 1.5),
    ("exp(b*u/2) - a*u", -1.5, 1),
    ("tanh(b*u)", -1, 1),
    ("atan(u) + a*u", -2, 3),
    ("sin(b*u/2)", -1.5, 1.5),
    ("erf(u) + a*u**2", -1, 2),
    ("sqrt(a + u**2)", -2, 2),
    ("u**2/(u**2 + a*(1 - u)**2)", 0, 1),
    ("u/(a + u)", 0, 2),
    ("1/(a + u**2)", -2, 2),
    ("sqrt(u)", 0.05, 1.5),
    ("log(u)", 0.1, 2),
    ("u*log(u)", 0.05, 1.5),
    ("u**p", 0.02, 1.2),
    ("abs(u)**p", -1, 1),
    ("sign(u)*abs(u)**p + a*u", -1, 1),
    ("max(u, 0)**p + a*u", -0.5, 1),
    ("u**2 + a*exp(-50*b*b*(u - 0.6)**2)/50", 0, 1),
]
RATES = [
    ("-(left + u + right)*(right - left)/3", -1, 1),
    ("abs(u)**p*(left - right)", 0.1, 1.2),
    ("(1 + a*u**2)*(left - right)", -1, 1),
    ("tanh(b*b*left) - tanh(b*b*right)", -1, 2),
    ("(left**2 - right**2)/2 + a*(left - 2*u + right)", -1, 1),
    ("sin(b*(left - u)) + a*sin(right - u)", -2, 2),
    ("max(u, 0)*(left - u) + min(u, 0)*(u - right)", -1, 1),
    ("exp(b*(left - u)/2) - exp(b*(u - right)/2)", 0, 1),
    ("a*(left - 2*u + right) + b*u*(1 - u)", 0, 1),
    ("left - 2*u + right + b*b*u*(1 - u)*(u - a)", 0, 1),
    ("a*(left - right) + sin(b*u)", -1, 1),
    ("(left - u)/(a/10 + u**2)", -1, 1),
]
SITE = re.compile(r"\b(left|u|right)\b")
NUMPY = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "abs", "sign", "sin", "cosh", "tanh", "atan")}
NUMPY |= {"erf": erf, "max": np.maximum, "min": np.minimum}


@cache
def _compiled(formula):
    return compile(formula, "formula", "eval")


class Problem(NamedTuple):
    family: str
    formula: str
    left: float
    right: float

    @property
    def model(self):
        return f"{self.family}:{self.formula}"

    def rate(self, left, u, right):
        """By NumPy alone."""

        def value(**sites):
            return eval(_compiled(self.formula), NUMPY, sites)

        return value(left=left, u=u, right=right) if self.family == "rate" else (value(u=left) - value(u=right)) / 2


class Disguise(NamedTuple):
    """u -> shift + scale u, with time running `speed` times as fast; and if that is negative, n -> 1 - n."""

    shift: float
    scale: float
    speed: float

    def of(self, problem):
        def inner(site):
            name = site[0]
            if self.speed < 0:
                name = {"left": "right", "right": "left"}.get(name, name)
            return f"(({name} - {self.shift})/{self.scale})"

        factor = self.scale * (self.speed if problem.family == "flux" else abs(self.speed))
        formula = f"{factor}*({SITE.sub(inner, problem.formula)})"
        levels = [self.shift + self.scale * level for level in (problem.left, problem.right)]
        return Problem(problem.family, formula, *levels[:: 1 if self.speed > 0 else -1])


def draw(seed, rates):
    """A problem, and a disguise for it. `rates` is the share of problems that are given by a rate."""
    rng = np.random.default_rng(seed)
    family, templates = ("rate", RATES) if rng.random() < rates else ("flux", FLUXES)
    template, low, high = templates[rng.integers(len(templates))]
    values = {"a": rng.uniform(0.05, 1), "b": rng.uniform(1, 5), "p": rng.uniform(1.2, 3.8)}
    formula = re.sub(r"\b[abp]\b", lambda name: f"{values[name[0]]:.2f}", template)
    problem = Problem(family, formula, *rng.uniform(low, high, 2).round(3).tolist())
    scale, speed = (rng.choice([-1, 1], 2) * 10 ** rng.uniform(-2, 2, 2)).round(3).tolist()
    return problem, Disguise(round(scale * rng.uniform(-5, 5), 4), scale, speed)
