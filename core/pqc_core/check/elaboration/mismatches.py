"""The words for two types that differ."""

from __future__ import annotations

from pqc_core.check.evaluation import apply, rebuild, resolve
from pqc_core.check.printing import show
from pqc_core.check.problems import CheckError, Note, OutOfSteps
from pqc_core.check.reduction import Reducer
from pqc_core.check.terms import NOWHERE
from pqc_core.check.values import (
    ARROW,
    BANG,
    CIRC,
    Binder,
    Call,
    Half,
    Match,
    Rigid,
    Value,
    Variable,
    is_function,
    parts,
)
from pqc_core.syntax.tree import Span

_STEPS_FOR_A_MESSAGE = 5_000


def mismatch(actual: Value, expected: Value, span: Span, reducer: Reducer, escaped: Variable | None) -> CheckError:
    scope = reducer.scope
    wanted, found = show(expected, scope), show(actual, scope)
    lines = [f"expected `{wanted}`, but this has type `{found}`"]
    notes = []
    if escaped is not None and isinstance(resolve(actual), Binder) and parts(resolve(expected), ARROW):
        lines.append(f"help: its result type depends on `{escaped.name}`, so apply it to that argument directly")
    elif escaped is not None:
        lines = [f"the type `{found}` mentions `{escaped.name}`, which does not exist where that type is needed"]
        if escaped.span != NOWHERE:
            notes.append(Note(escaped.span, f"`{escaped.name}` is bound here"))
    elif (computed := _computed(expected, actual, reducer)) not in (None, (wanted, found)):
        assert computed is not None
        lines.append(f"here that is `{computed[0]}` against `{computed[1]}`")
    if advice := _advice(reducer.head(actual), reducer.head(expected)):
        lines.append(f"help: {advice}")
    return CheckError(span, "type-mismatch", "\n".join(lines), *notes)


def _computed(expected: Value, actual: Value, reducer: Reducer) -> tuple[str, str] | None:
    """The two types with what is known filled in, if that is quickly done."""
    spare = Reducer(reducer.scope, _STEPS_FOR_A_MESSAGE)

    def normal(value: Value) -> Value:
        spare.spend()
        reduced = spare.head(value)
        if isinstance(reduced, Call | Half | Match):
            reduced = resolve(value)
        return rebuild(reduced, normal) if isinstance(reduced, Rigid | Call) else reduced

    try:
        return show(normal(expected), reducer.scope), show(normal(actual), reducer.scope)
    except OutOfSteps:
        return None


def _advice(actual: Value, expected: Value) -> str | None:
    if is_function(actual) and parts(expected, CIRC) and not parts(_result(actual), CIRC):
        return "a function becomes a circuit with `box` or `boxCirc`"
    if parts(actual, CIRC) and is_function(expected):
        return "a circuit becomes a function with `unbox`"
    if is_function(actual) and isinstance(expected, Rigid) and expected.head not in (ARROW, BANG):
        return "an argument may be missing"
    return None


def _result(function: Value) -> Value:
    while is_function(function := resolve(function)):
        if isinstance(function, Binder):
            function = apply(function.body, function.body.variable)
        elif isinstance(function, Rigid):
            function = function.arguments[1]
    return function
