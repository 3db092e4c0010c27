"""The functions that a formula may call. Most are defined by a few others."""

import inspect
import math
import re
from collections.abc import Callable, Sequence
from functools import reduce

from ...support.errors import InputError
from .expressions import FUNCTIONS, Expression, apply, either


def truth(x: Expression) -> Expression:
    """1 where x is not zero, and 0 where it is."""
    return x if x.operation == "step" else apply("abs", apply("sign", x))


def modulo(x: Expression, y: Expression) -> Expression:
    """The remainder of x/y with the sign of y, as in Python, MATLAB and Mathematica."""
    return x - y * apply("floor", x / y)


def _largest(x: Expression, y: Expression, *others: Expression) -> Expression:
    return reduce(lambda a, b: apply("max", a, b), (x, y, *others))


def _smallest(x: Expression, y: Expression, *others: Expression) -> Expression:
    return -_largest(-x, -y, *(-other for other in others))


def _basic(name: str) -> Callable[[Expression], Expression]:
    return lambda x: apply(name, x)


_FUNCTIONS: dict[str, Callable[..., Expression]] = {
    **{name: _basic(name) for name in FUNCTIONS},
    "tan": lambda x: apply("sin", x) / apply("cos", x),
    "cot": lambda x: apply("cos", x) / apply("sin", x),
    "sec": lambda x: 1 / apply("cos", x),
    "csc": lambda x: 1 / apply("sin", x),
    "coth": lambda x: 1 / apply("tanh", x),
    "sech": lambda x: 1 / apply("cosh", x),
    "csch": lambda x: 1 / apply("sinh", x),
    "log10": lambda x: apply("log", x) / math.log(10),
    "log2": lambda x: apply("log", x) / math.log(2),
    "pow": lambda x, y: x**y,
    "hypot": lambda x, y: apply("sqrt", x * x + y * y),
    "ceil": lambda x: -apply("floor", -x),
    "mod": modulo,
    "max": _largest,
    "min": _smallest,
    "clip": lambda x, low, high: _smallest(_largest(x, low), high),
    "heaviside": lambda x, at_zero=0.5: apply("step", x) + at_zero * (1 - truth(x)),
    "where": lambda condition, if_true, if_false: either(truth(condition), if_true, if_false),
}
_OTHER_NAMES = {
    **{"ln": "log", "sgn": "sign", "fabs": "abs", "absolute": "abs", "power": "pow", "ceiling": "ceil"},
    **{"maximum": "max", "minimum": "min", "if": "where", "ifelse": "where"},
}
# These differ from one language to the next.
_AMBIGUOUS = {
    "sinc": "write sin(x)/x or sin(pi*x)/(pi*x)",
    "round": "write floor(x + 0.5)",
    "rem": "write mod(x, y), which has the sign of y",
}
_COUNTS = ("no arguments", "one argument", "two arguments", "three arguments")


def is_function(name: str) -> bool:
    return _usual(name) in _FUNCTIONS


def called(name: str, arguments: Sequence[Expression]) -> Expression:
    if (function := _FUNCTIONS.get(_usual(name))) is None:
        raise InputError(f"{name} is not a function; {_hint(name.lower())}")
    signature = inspect.signature(function)
    try:
        signature.bind(*arguments)
    except TypeError:
        needed = sum(p.default is p.empty and p.kind is not p.VAR_POSITIONAL for p in signature.parameters.values())
        raise InputError(f"{name} takes {_COUNTS[needed]}") from None
    return function(*arguments)


def _usual(name: str) -> str:
    return _OTHER_NAMES.get(name.lower(), re.sub("^arc", "a", name.lower()))


def _hint(name: str) -> str:
    """Advice on an unknown function. Only swapped, doubled or dropped letters are taken for a typing error."""
    near = next((known for known in _FUNCTIONS if set(known) == set(name) or name in _one_letter_short(known)), None)
    return _AMBIGUOUS.get(name) or (f"did you mean {near}?" if near else f"those are {', '.join(_FUNCTIONS)}")


def _one_letter_short(name: str) -> list[str]:
    return [name[:k] + name[k + 1 :] for k in range(len(name))]
