"""The commands, runs and steps whose results a release has fixed."""

import numpy as np

import lattice_tui as lt

JSON_COMMANDS = [
    "info",
    "run --preset dsw --t-end 400 --out dsw.h5 --check",  # unasked, it checks only on a quick machine
    "run --preset blow-up --check",
    "resume dsw.h5 --t-end 1000 --check",
    "info dsw.h5",
    "export dsw.h5 --out dsw.csv",
    "compare dsw.h5",
    "check dsw.h5",
    "predict --binary 1,0.5,0.7,0.4",
    "predict --u-minus -0.5 --u-plus 1 --center 0.1",
    *(f"predict --preset {name}" for name in ("rw", "dsw", "ss", "dsw-ss-rw", "tdsw", "us", "blow-up")),
    "wave periodic --mean 1 --amplitude 1 --wavenumber 1 --stability",
    "wave solitary --background 1 --speed 2.2 --branch speed --stop 2.3 --points 3",
    "wave front --u-minus 1 --u-plus -0.5",
    "sweep --u-minus 0.1,0.3 --u-plus 1 --bisect --tolerance 0.2 --workers 1",
    "reproduce --list",
    "run --model hertz:d=1 --piston 1 --t-end 400 --probes 5 --out piston.h5 --check",
    "compare piston.h5",
    "info piston.h5",
    "export piston.h5 --out piston.csv --field v",
    "run --model toda --initial piston.h5 --t-end 5 --check",
    "run --preset recurrence --t-end 100 --check",
    "run --model toda --impact 1 --sites 8 --t-end 5 --check",
    "run --model fput:alpha=0.25 --v-minus 1.3 --v-plus -1.3 --t-end 100 --check",
    "predict --model toda --piston 3",
    "predict --model toda --v-minus -3 --v-plus 3",
    "predict --model fput:alpha=0.25 --r-minus 1",
    "predict --binary 1.2,0.9,0.5,0.6",
    "wave periodic --model toda --mean 0 --amplitude -1 --wavenumber 1",
    "wave solitary --model hertz --background 0 --amplitude -1",
    "sweep --model toda --piston 0.5,1 --t-end 300 --workers 1",
]
_ROUGH = 1 + np.arange(41) * 7 % 11 / 40  # no sine, whose last bit depends on the C library
LATTICE_RUNS = {
    "infinite": (lt.Riemann(1, 0.5), 200, {}),
    "binary": (lt.Binary(1, 0.5, 0.9, 0.7), 50, {}),
    "ring": (lt.Riemann(1, -0.5), 200, {"boundary": "periodic", "sites": 5000}),
    "small ring": (_ROUGH[:40], 200, {"boundary": "periodic"}),
    "odd ring": (_ROUGH, 20, {"boundary": "periodic"}),
    "free": (_ROUGH, 5, {"boundary": "free"}),
    "fixed": (lt.Riemann(1, 0.5), 30, {"boundary": lt.Driven(1, 0.5), "sites": 100}),
    "driven": (_ROUGH, 50, {"boundary": lt.Driven(lambda t: 1 + t / 100, 1.125)}),
    "quartic": (lt.Riemann(1, 0.2), 50, {"model": "quartic"}),
    "hertz": (lt.Riemann(1, 0.3), 50, {"model": "power:1.5"}),
    "volterra": (lt.Riemann(1, 0.4), 50, {"model": "volterra"}),
    "blow-up": (lt.Riemann(1, -0.8), 1000, {}),
    "volterra, free": (_ROUGH, 5, {"boundary": "free", "model": "volterra"}),
    "volterra, odd ring": (_ROUGH, 5, {"boundary": "periodic", "model": "volterra"}),
    "volterra, blow-up": (lt.Riemann(1, -0.5), 2, {"model": "volterra"}),
    "polynomial": (lt.Riemann(0.7, 0), 50, {"model": "polynomial:0,.1,.2,.3"}),
    "typed polynomial": (lt.Riemann(1, -0.9), 600, {"model": "flux:u**2 + u**4/5"}),
    "cosh": (lt.Riemann(1, 0.2), 100, {"model": "flux:cosh(u)"}),
    "cosh, blow-up": ([-1, 1, 0] * 2, 5, {"boundary": "periodic", "model": "flux:cosh(u)"}),
    "inverse functions": (lt.Riemann(0.6, -0.3), 50, {"model": "flux:asinh(3*u) + atanh(u/2) + asin(u/2) - acos(u/3)"}),
    "roots": (lt.Riemann(1, 0.6), 50, {"model": "flux:sqrt(u) + u**1.3 + u*log(u) + acosh(2 + u)"}),
    "kink": (lt.Riemann(1, -0.2), 50, {"model": "flux:u*abs(u) + u"}),
    "rate": (lt.Riemann(1, 0.2), 30, {"model": "rate:-(left + u + right)*(right - left)/3"}),
    "rate, free": (_ROUGH, 5, {"boundary": "free", "model": "rate:left - 2*u + right + u*(1 - u)"}),
    "rate, blow-up": (_ROUGH[:8], 5, {"boundary": "periodic", "model": "rate:left - 2*u + right + u**2"}),
}
_R, _V = _ROUGH[:16] - 1.125, _ROUGH[3:19] - 1.1
_RING, _OPEN = lt.ChainState(_R, _V), lt.ChainState(_R[:-1], _V, -3)
MORSE = "chain:(1 - exp(-r))**2/2"
CHAIN_RUNS = {
    "chain step": (lt.ChainStep(1, 0, 0, 0), 100, {"model": "fput:alpha=0.25"}),
    "chain step, gap": (lt.ChainStep(0, -3, 0, 3), 30, {"model": "toda"}),
    "chain step, ring": (lt.ChainStep(0, 1, 0, -1), 30, {"model": "toda", "boundary": "periodic", "sites": 90}),
    "chain step, blow-up": (lt.ChainStep(0, 1.3, 0, -1.3), 100, {"model": "fput:alpha=0.25"}),
    "piston": (lt.Piston(1), 100, {"model": "hertz:d=1", "probes": [0, 7]}),
    "piston, pulling": (lt.Piston(-1), 50, {"model": "fput:alpha=1,beta=2"}),
    "piston, wall": (lt.Piston(1), 50, {"model": "toda", "sites": 30}),
    "piston, free end": (lt.Piston(0.25), 50, {"model": MORSE, "sites": 30, "boundary": "free"}),
    "piston, accuracy": (lt.Piston(1), 30, {"model": "toda", "accuracy": 1e-5}),
    "impact": (lt.Impact(1), 50, {"model": "hertz"}),
    "impact, cradle": (lt.Impact(1), 12, {"model": "hertz", "sites": 7, "probes": [6]}),
    "impact, wall": (lt.Impact(1), 30, {"model": "hertz:d=0.5,p=2.5", "sites": 12, "boundary": "fixed"}),
    "mode": (lt.Mode(1, 1, 2), 20, {"model": "fput:alpha=0.25"}),  # whose one sine is exact
    "chain, infinite": (_RING, 30, {"model": "fput:beta=1"}),
    "chain, ring": (_RING, 50, {"model": "fput:alpha=0.25"}),
    "chain, fixed": (_OPEN, 50, {"model": "chain:cosh(r)", "boundary": "fixed"}),
    "chain, free": (_OPEN, 50, {"model": "chain:(r - 0.125)**2/2 + r**4", "boundary": "free", "probes": [-3, 12]}),
    "chain, steady ends": (_OPEN, 20, {"model": "toda", "boundary": lt.Driven(0.125, -0.25)}),
    "chain, free and fixed": (_OPEN, 20, {"model": MORSE, "boundary": lt.Driven("free", 0)}),
    "chain, driven": (_OPEN, 20, {"model": "toda", "boundary": lt.Driven(lambda t: t / 100, "free")}),
    **{
        f"chain, {method}": (_OPEN, 10, {"model": "fput:alpha=1,beta=1", "boundary": "fixed", "method": method})
        for method in ("split2", "split4", "split6", "rk4")
    },
}
STORED_RUNS = ("infinite", "fixed", "chain step", "piston", "impact, cradle", "mode", "chain, ring", "chain, free")
STEPS = {
    **{name: (lt.Riemann(*levels), "quadratic") for name, levels in {"fan": (0.5, 1), "DSW": (1, 0.5)}.items()},
    "standing": (lt.Riemann(-0.5, 1), "quadratic"),
    "cosh": (lt.Riemann(1, 0.5), "flux:cosh(u)"),
    "binary": (lt.Binary(1, 0.5, 0.7, 0.4), "quadratic"),
    "binary, kink and DSW": (lt.Binary(1.2, 0.9, 0.5, 0.6), "quadratic"),
    "binary, kink and fan": (lt.Binary(1.2, 0.9, 0.8, 1.3), "quadratic"),
    "piston": (lt.Piston(1), "hertz:d=1"),
    "piston, fan": (lt.Piston(-1), "toda"),
    "piston, wake": (lt.Piston(3), "toda"),
    "fan and DSW": (lt.ChainStep(1, 0, 0, 0), "fput:alpha=0.25"),
    "gap": (lt.ChainStep(0, -3, 0, 3), "toda"),
}
