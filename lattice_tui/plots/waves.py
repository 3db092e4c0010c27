"""The plots of traveling waves."""

import numpy as np

from ..analysis.nonlinear.stability import Spectrum
from ..lattice.models import model_option
from ..waves.base import TravelingWave
from ..waves.branches import Branch
from .panel import SERIES_ROLES, Curve, Panel, labelled_once


def profile(wave: TravelingWave) -> Panel:
    """The continuous profile, and the values that the lattice samples from it at t = 0."""
    low, high = wave._extent()
    x, n = np.linspace(low, high, 1201), np.arange(np.ceil(low), high)
    shapes = wave._fields(x)
    curves = [
        Curve(x, values, f"${name}$" * (len(shapes) > 1), role)
        for (name, values), role in zip(shapes.items(), SERIES_ROLES, strict=False)
    ]
    if len(n) <= 100:
        curves += [Curve(n, values, "sites", "theory", "circles") for values in wave._fields(n).values()]
    return Panel("$n - ct$", ", ".join(f"${name}$" for name in shapes), labelled_once(curves), xlim=(low, high))


def coefficients(wave: TravelingWave) -> Panel:
    """The wave's Fourier coefficients, whose decay to round-off shows that it is resolved."""
    sizes = np.maximum(np.abs(wave._cosine_series()), 1e-300)
    curve = Curve(np.arange(len(sizes)), sizes, role="second")
    ylim = (sizes.max() * 1e-18, sizes.max() * 10)
    return Panel("$m$", "Fourier coefficients", (curve,), xlim=(0, len(sizes)), ylim=ylim, log=True)


def growth(spectrum: Spectrum) -> Panel:
    top = 1.1 * spectrum.growth_rate or 0.01
    curve = Curve(spectrum.wavenumbers, np.abs(spectrum.eigenvalues.real), role="third", style="dots")
    return Panel("wavenumber", "growth rate", (curve,), xlim=(0, np.pi), ylim=(-top / 20, top))


def eigenvalues(spectrum: Spectrum, frequency: float) -> Panel:
    """The Floquet eigenvalues, folded into one strip since they repeat every i omega."""
    values = np.concatenate([spectrum.eigenvalues, spectrum.eigenvalues.conj()])
    heights = (values.imag / frequency + 0.5) % 1 - 0.5
    reach = 1.2 * spectrum.growth_rate or 0.01
    curve = Curve(values.real, heights, role="third", style="dots")
    return Panel(r"Re $\lambda$", r"Im $\lambda/\omega$", (curve,), xlim=(-reach, reach))


def along_branch(branch: Branch) -> list[Panel]:
    """The speed and one more property against the parameter, then a few of the profiles."""
    second = {"periodic": "maximum", "solitary": "mass", "front": "wavenumber"}[branch.waves[0].kind]
    names = ("amplitude" if branch.parameter == "speed" else "speed", second)
    varied = branch[branch.parameter]
    panels = [Panel(branch.parameter, name, (Curve(varied, branch[name], style="sites"),)) for name in names]
    shown = [branch.waves[index] for index in sorted({0, len(branch.waves) // 2, len(branch.waves) - 1})]
    x = np.linspace(*shown[len(shown) // 2]._extent(), 1201)
    curves = tuple(
        Curve(x, wave.at(x), f"{branch.parameter} {getattr(wave, branch.parameter):.4g}", role)
        for wave, role in zip(shown, SERIES_ROLES, strict=False)
    )
    return [*panels, Panel("$n - ct$", f"${shown[0].model.cell.monitored.name}$", curves, xlim=(x[0], x[-1]))]


def heading(wave: TravelingWave) -> str:
    values = ", ".join(f"{name} {getattr(wave, name):.6g}" for name in dict.fromkeys([*wave.parameters, "speed"]))
    return f"{wave.title}: {values}" + (f", model {wave.model}" if model_option(wave.model) else "")
