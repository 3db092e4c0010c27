"""From text to an expression."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any, TypeGuard

from ...support.errors import InputError
from .expressions import ONE, Expression, apply, either, number, variable
from .functions import called, is_function, modulo, truth
from .parameters import split_parameters
from .spelling import as_python, python_name

MOST_CHARACTERS, MOST_OPERATIONS = 1000, 200

_OPERATORS: dict[type, Callable[..., Expression]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Mod: modulo,
    ast.FloorDiv: lambda x, y: apply("floor", x / y),
    ast.Not: lambda x: 1 - truth(x),
    ast.USub: operator.neg,
    ast.UAdd: lambda x: x,
}
_WORDS = r"\b(if|else|and|or|not)\b"
_CONSTANTS = {"pi": math.pi, "e": math.e, "Pi": math.pi, "E": math.e}
_COORDINATES = ("n", "t", "u", "r", "v", "x")  # a value for one would run, but not as its author meant
_COMPARISONS: dict[type, Callable[[Expression], Expression]] = {  # of the left side less the right
    ast.Gt: lambda gap: apply("step", gap),
    ast.Lt: lambda gap: apply("step", -gap),
    ast.GtE: lambda gap: 1 - apply("step", -gap),
    ast.LtE: lambda gap: 1 - apply("step", gap),
    ast.Eq: lambda gap: 1 - truth(gap),
    ast.NotEq: truth,
}


def parse(text: str, variables: Sequence[str], field: str) -> Expression:
    """Parse a formula, which may end in its parameters, as in "a*u**2, a=0.2". Errors blame the option `field`."""
    with _blaming(text, field):
        return _parsed(text, variables)


@contextmanager
def _blaming(text: str, field: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in the formula {text.strip()!r:.60}, {error}", field) from None


def _parsed(text: str, variables: Sequence[str]) -> Expression:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"there are {len(text)} characters, and the limit is {MOST_CHARACTERS}")
    formula, parameters = split_parameters(text)
    source = as_python(formula, variables)
    tree = _tree(source)
    if ".^" in formula and _has_a_tower(tree, source):
        raise InputError("MATLAB reads a.^b.^c as (a.^b).^c, and others as a^(b^c); say which with parentheses")
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    names = {name: variable(name) for name in variables}
    for name, value in parameters.items():
        if name in variables or name in ("pi", "e"):
            raise InputError(f"{name} has a meaning already, so it cannot be a parameter")
        if python_name(name) not in used:
            raise InputError(f"{name} is given a value, but is not used")
        names[python_name(name)] = _finite(_built(_tree(as_python(value, ())), {}))
    return _finite(_built(tree, names))


@lru_cache(64)
def names_used(text: str, variables: tuple[str, ...]) -> list[str]:
    """The parameters of a formula, with a value or not."""
    if not text.strip():
        return []
    with _blaming(text, None):
        tree = _tree(as_python(split_parameters(text)[0], variables))
    functions = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
    names = (node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in functions)
    return [name for name in dict.fromkeys(names) if name not in (*variables, "pi", "e")]


def _has_a_tower(tree: ast.expr, source: str) -> bool:
    """Whether a power is raised to a power with no brackets, as in a**b**c."""
    for power in filter(_is_power, ast.walk(tree)):
        exponent = power.right.operand if isinstance(power.right, ast.UnaryOp) else power.right
        if _is_power(exponent) and b"(" not in source.encode()[power.left.end_col_offset : exponent.col_offset]:
            return True
    return False


def _is_power(node: ast.AST) -> TypeGuard[ast.BinOp]:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)


def doubts(text: str) -> tuple[str, ...]:
    """Warnings about a formula that has been read. E is Mathematica's e, but it is plainly so only in E^x."""
    formula, parameters = split_parameters(text)
    if "E" in parameters or not re.search(r"(?<![\w.])E\b(?! ?(\^|\*\*) ?(?![\d ]))", formula):
        return ()
    return (
        f"in the formula {text.strip()!r:.60}, E was taken for e = 2.718. Write e, or give E a value, as in ', E=2'",
    )


def _tree(source: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(_why_unreadable(source)) from None
    operations = ast.BinOp | ast.UnaryOp | ast.Call | ast.Compare | ast.BoolOp | ast.IfExp
    if (count := sum(isinstance(node, operations) for node in ast.walk(tree))) > MOST_OPERATIONS:
        raise InputError(f"there are {count} operations, and the limit is {MOST_OPERATIONS}")
    return tree


def _finite(expression: Expression) -> Expression:
    if not all(math.isfinite(node.value) for node in expression.in_order if node.operation == "number"):
        raise InputError("a constant is not a finite real number")
    return expression


def _why_unreadable(source: str) -> str:
    if source.count("(") != source.count(")"):
        return "the brackets do not match"
    if re.search(r"(?<![<>=!])=(?!=)", source):
        return "an = is out of place: compare with ==, and give a parameter its value after a comma, as in ', a=2'"
    if " if " in source and " else " not in source:
        return "an if lacks its else"
    if joined := re.search(r"(?<![\w.])[\d.]+ ?[A-Za-df-z(]\w*|\) ?[\w(]+|\w+ \w+", re.sub(_WORDS, "?", source)):
        return f"{joined[0]!r} lacks an operator, such as *"
    return "an operator lacks a value beside it" if source else "there is nothing"


def _built(node: Any, names: Mapping[str, Expression]) -> Expression:
    def built(*nodes: Any) -> list[Expression]:
        return [_built(each, names) for each in nodes]

    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return number(value if abs(value) < 1e308 else math.inf)
        case ast.Name(id=name):
            return _named(name, names)
        case ast.BinOp(op=sign) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_built(node.left, names), _built(node.right, names))
        case ast.UnaryOp(op=sign) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_built(node.operand, names))
        case ast.Compare(ops=signs) if all(type(sign) in _COMPARISONS for sign in signs):
            gaps = (left - right for left, right in pairwise(built(node.left, *node.comparators)))
            return reduce(operator.mul, (_COMPARISONS[type(sign)](gap) for sign, gap in zip(signs, gaps, strict=True)))
        case ast.BoolOp(op=ast.And()):
            return reduce(operator.mul, map(truth, built(*node.values)), ONE)
        case ast.BoolOp(op=ast.Or()):
            return reduce(lambda x, y: apply("max", x, y), map(truth, built(*node.values)))
        case ast.IfExp():
            condition, if_true, if_false = built(node.test, node.body, node.orelse)
            return either(truth(condition), if_true, if_false)
        case ast.Call(func=ast.Name(id=name)) if name in names:
            raise InputError(f"{name}( lacks an operator, such as *")
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return called(name, built(*arguments))
    raise InputError(f"{ast.unparse(node)!r:.40} is not arithmetic")


def _named(name: str, names: Mapping[str, Expression]) -> Expression:
    if name in names:
        return names[name]
    if name in _CONSTANTS:
        return number(_CONSTANTS[name])
    if is_function(name):
        raise InputError(f"{name} needs its argument straight after it, as in {name}(x)**2")
    if name in _COORDINATES and (variables := [known for known, value in names.items() if value.operation != "number"]):
        raise InputError(
            f"{name} is unknown; it may use {', '.join(variables)}, and cannot depend on the site, the time or any "
            f"other field. If {name} is just a constant, give its value after a comma, or with --set"
        )
    raise InputError(
        f"{name} is unknown; it may use {', '.join([*names, 'pi', 'e'])}, and functions like exp(x). If {name} is a "
        f"parameter, give its value after a comma, as in ', {name}=1', or with --set"
    )
