"""What all traveling waves share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.newton import Convergence
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData, Profile, centred
from ..lattice.models import Model, Reduction, as_lattice, flux_form, has_flux
from ..lattice.models.flux_lattices import FluxLattice
from ..support.checks import Floats, finite, finite_array
from ..support.errors import InputError
from ..support.memory import require_memory


@dataclass(frozen=True, eq=False)
class TravelingWave(ABC):
    """A solution u_n(t) that depends only on n - speed * t. `simulate` takes one as its initial data."""

    kind: ClassVar[str]
    title: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]  # what a branch can follow
    properties: ClassVar[tuple[str, ...]]

    model: Model
    speed: float
    convergence: Convergence

    @abstractmethod
    def _shape(self, x: Floats) -> Floats:
        """The profile at t = 0, between the sites too."""

    @abstractmethod
    def _on_lattice(
        self, boundary: str | Driven | None, sites: int | None, t_end: float
    ) -> tuple[InitialData, str | Driven]:
        """Lay the wave on a lattice: its values and its boundary, given what the user asked for."""

    @abstractmethod
    def _nearby(self, name: str, value: float) -> Self:
        """The wave of this branch with one parameter a little different."""

    @abstractmethod
    def _extent(self) -> tuple[float, float]:
        """A range of x that shows the wave."""

    @abstractmethod
    def _cosine_series(self) -> Floats:
        """The cosine coefficients that the solver found."""

    def _arguments(self) -> dict[str, float]:
        """The arguments that give exactly this wave."""
        return {name: getattr(self, name) for name in self.parameters}

    def at(self, n: ArrayLike, t: ArrayLike = 0.0) -> Any:
        """The wave's values at these sites and times.

        Parameters
        ----------
        n : array_like
            Sites.
        t : array_like
            Times; they broadcast with `n`.
        """
        return self._shape(finite_array("n", n) - self.speed * finite_array("t", t))[()]

    def _fields(self, x: Floats) -> dict[str, Floats]:
        """Each field by its name, at t = 0."""
        return {"u": self.at(x)}

    def __str__(self) -> str:
        """The wave's text, as the option --wave takes it."""
        values = (f"{name}={value!r}".removesuffix(".0") for name, value in self._arguments().items())
        return f"{self.kind}:{','.join(values)}"

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {getattr(self, name):.6g}" for name in self.properties)
        return f"<{type(self).__name__}: {values}>"

    def _placed(self, sites: int, boundary: str | Driven | None) -> InitialData:
        return self._profile(sites)

    def _profile(self, sites: int, first: int | None = None) -> Profile:
        require_memory(12 * sites, f"a wave on {sites:,} sites", "use fewer sites", "sites")
        first = centred(sites) if first is None else first
        return Profile(self.at(np.arange(first, first + sites)), first, source=str(self))

    def _exact_ends(self, first: int, last: int) -> Driven:
        """End sites that move as they would on the infinite lattice."""
        return Driven(partial(self.at, first), partial(self.at, last))


def wave_model(model: str | Model, level: float) -> tuple[Model, Reduction | None]:
    """The model; and, if it has no flux itself, the lattice in another variable on which its waves are solved."""
    lattice = as_lattice(model)
    if isinstance(lattice, FluxLattice) and len(lattice.nonlinearity.terms) == 2:
        raise InputError(f"the wave solver needs a nonlinear flux, not {lattice}", "model")
    return lattice, None if has_flux(lattice) else flux_form(lattice, level)


def check_amplitude(amplitude: float) -> None:
    if not 1e-30 < abs(finite("amplitude", amplitude)) < 1e30:
        raise InputError(f"amplitude must lie between 1e-30 and 1e30 in size, not {amplitude:g}", "amplitude")


def series_in_u(coefficients: Floats, reduction: Reduction) -> Floats:
    """The cosine series of u, from that of v."""
    points = 8 * len(coefficients)
    series = np.fft.rfft(reduction.to_u(cosine_values(coefficients, points))).real[: 2 * len(coefficients)] / points
    series[1:] *= 2
    return series


def cosine_sum(coefficients: Floats, theta: Floats) -> Floats:
    """sum_m c_m cos(m theta), by Horner's rule in exp(i theta), which is stable for any number of modes."""
    used = np.flatnonzero(np.abs(coefficients) > 1e-18 * np.abs(coefficients).max())
    series = coefficients[: used.max(initial=0) + 1]
    return np.asarray(np.polynomial.polynomial.polyval(np.exp(1j * theta), series).real)


def cosine_values(coefficients: Floats, points: int) -> Floats:
    """A cosine series' values at theta = 2 pi j/points, along the last axis; `points` is at least twice the modes."""
    return np.fft.irfft(coefficients, points) * (points / 2) + coefficients[..., :1] / 2
