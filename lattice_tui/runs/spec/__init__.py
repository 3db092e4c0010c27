"""The one description of a run."""

from .chains import ChainSpec
from .describing import DEFAULT_T_END, describe
from .lengthening import doubled, lengthen, repeated
from .record import RunSpec
from .schedule import DEFAULT_FRAMES, Times

__all__ = [
    "DEFAULT_FRAMES",
    "DEFAULT_T_END",
    "ChainSpec",
    "RunSpec",
    "Times",
    "describe",
    "doubled",
    "lengthen",
    "repeated",
]
