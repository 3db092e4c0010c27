"""From text to an expression."""

import ast
import difflib
import math
import operator
import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ...support.errors import InputError
from .expressions import Expression, apply, number, variable

MOST_CHARACTERS, MOST_OPERATIONS = 1000, 200

_OPERATORS: dict[type, Callable[..., Expression]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: lambda x: x,
}
_CONSTANTS = {"pi": math.pi, "e": math.e}
_BASIC = ("exp", "log", "sqrt", "abs", "sin", "cos", "atan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Callable[[Expression], Expression]] = {name: partial(apply, name) for name in _BASIC}
_FUNCTIONS |= {
    "ln": _FUNCTIONS["log"],
    "tan": lambda x: apply("sin", x) / apply("cos", x),
    "cot": lambda x: apply("cos", x) / apply("sin", x),
    "sec": lambda x: 1 / apply("cos", x),
    "csc": lambda x: 1 / apply("sin", x),
    "coth": lambda x: 1 / apply("tanh", x),
    "sech": lambda x: 1 / apply("cosh", x),
    "csch": lambda x: 1 / apply("sinh", x),
    "asin": lambda x: 2 * apply("atan", x / (1 + apply("sqrt", 1 - x * x))),
    "acos": lambda x: math.pi / 2 - _FUNCTIONS["asin"](x),
    "asinh": lambda x: apply("log", x + apply("sqrt", x * x + 1)),
    "acosh": lambda x: apply("log", x + apply("sqrt", x * x - 1)),
    "atanh": lambda x: apply("log", (1 + x) / (1 - x)) / 2,
}


def parse(text: str, variables: Sequence[str], field: str) -> Expression:
    """`field` is the option to blame."""
    try:
        return _parsed(text, variables)
    except InputError as error:
        raise InputError(f"in the formula {text.strip()!r:.60}, {error}", field) from None


def _parsed(text: str, variables: Sequence[str]) -> Expression:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"there are {len(text)} characters, and the limit is {MOST_CHARACTERS}")
    source = " ".join(text.replace("^", "**").replace("\u2212", "-").split())
    if stray := re.search(r"[^\w .+\-*/(),]", source, re.ASCII):
        raise InputError(
            f"{stray[0]!r} is not allowed; a formula has numbers, + - * / ** ( ) and functions like abs(x)"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(_why_unreadable(source)) from None
    if (
        count := sum(isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call) for node in ast.walk(tree))
    ) > MOST_OPERATIONS:
        raise InputError(f"there are {count} operations, and the limit is {MOST_OPERATIONS}")
    expression = _built(tree, variables)
    if not all(math.isfinite(node.value) for node in expression.in_order if node.operation == "number"):
        raise InputError("a constant is not a finite real number")
    return expression


def _why_unreadable(source: str) -> str:
    if source.count("(") != source.count(")"):
        return "the brackets do not match"
    if joined := re.search(r"(?<![\w.])[\d.]+ ?[A-Za-df-z(]\w*|\) ?[\w(]+|\w+ \w+", source):
        return f"{joined[0]!r} lacks an operator, such as *"
    return "an operator lacks a value beside it" if source else "there is nothing"


def _built(node: Any, variables: Sequence[str]) -> Expression:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return number(value if abs(value) < 1e308 else math.inf)
        case ast.Name(id=name) if name in variables:
            return variable(name)
        case ast.Name(id=name) if name in _CONSTANTS:
            return number(_CONSTANTS[name])
        case ast.Name(id=name):
            raise InputError(
                f"{name} is unknown; it may use {', '.join([*variables, *_CONSTANTS])}, and functions like exp(x)"
            )
        case ast.BinOp(op=sign) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_built(node.left, variables), _built(node.right, variables))
        case ast.UnaryOp(op=sign) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_built(node.operand, variables))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if (function := _FUNCTIONS.get(re.sub("^arc", "a", name))) is None:
                near = difflib.get_close_matches(name.lower(), _FUNCTIONS, 1)
                hint = f"did you mean {near[0]}?" if near else f"those are {', '.join(_FUNCTIONS)}"
                raise InputError(f"{name} is not a function; {hint}")
            if len(arguments) != 1:
                raise InputError(f"{name} takes one argument")
            return function(_built(arguments[0], variables))
    raise InputError(f"{ast.unparse(node)!r:.40} is not arithmetic")
