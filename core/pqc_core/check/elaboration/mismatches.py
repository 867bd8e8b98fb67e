"""The words for two types that differ."""

from __future__ import annotations

from contextlib import suppress

from pqc_core.check.elaboration.advice import advice
from pqc_core.check.evaluation import rebuild, resolve
from pqc_core.check.printing import show
from pqc_core.check.problems import CheckError, Note, OutOfSteps
from pqc_core.check.reduction import Reducer
from pqc_core.check.terms import NOWHERE
from pqc_core.check.values import (
    ARROW,
    Binder,
    Call,
    Half,
    Match,
    Rigid,
    Value,
    Variable,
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
    if way_out := advice(reducer.head(actual), reducer.head(expected)) or _for_stuck_sum(actual, expected, reducer):
        lines.append(f"help: {way_out}")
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


def _for_stuck_sum(actual: Value, expected: Value, reducer: Reducer) -> str | None:
    spare = Reducer(reducer.scope, _STEPS_FOR_A_MESSAGE)
    sides = [resolve(actual), resolve(expected)]
    if not (isinstance(sides[0], Rigid) and parts(sides[1], sides[0].head)):
        return None
    with suppress(OutOfSteps):
        for ours, theirs in zip(*(parts(side, sides[0].head) or () for side in sides), strict=False):
            indices = [spare.head(ours), spare.head(theirs)]
            if sum(isinstance(index, Call) and index.name == "add" for index in indices) == 1:
                return "a sum computes by its left side alone: `1 + n` is `S n`, but `n + 1` needs a proof and `subst`"
    return None
