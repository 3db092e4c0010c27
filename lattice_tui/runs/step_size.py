"""A run's method and step: as given, by default, or for a wanted accuracy."""

import numpy as np

from ..kernels.accuracy import method_and_step
from ..kernels.limits import default_dt, default_method
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData, Riemann
from ..lattice.models import Levels, Model
from ..support.checks import positive
from ..support.errors import InputError


def choose_step(
    data: InitialData,
    model: Model,
    boundary: str | Driven,
    sites: int | None,
    levels: Levels,
    t_end: float,
    *,
    method: str | None,
    dt: float | None,
    accuracy: float | None,
) -> tuple[str, float]:
    if accuracy is not None and (method, dt) != (None, None):
        raise InputError("accuracy picks the method and dt, so give it or them", "accuracy")
    method = default_method(model, method, odd_ring=boundary == "periodic" and (sites or 0) % 2 == 1)
    if accuracy is None:
        return method, default_dt(model, method, levels) if dt is None else positive("dt", dt)
    smooth, calm = not isinstance(boundary, Driven) and not model.kinks, _is_calm(data, model, boundary)
    return method_and_step(accuracy, model.pace(levels), t_end, splits=method != "rk4", smooth=smooth, calm=calm)


def _is_calm(data: InitialData, model: Model, boundary: str | Driven) -> bool:
    """Blow-up starts where long waves run into each other, which needs F' to change sign."""
    if isinstance(data, Riemann) and boundary == "infinite" and data.center is None:
        left, right = model.speed([data.u_minus, data.u_plus])
        return not left > 0 > right
    speeds = model.speed(np.linspace(*data.levels, 65))
    return not speeds.min() < 0 < speeds.max()
