"""From values back to terms, for the inferred arguments that a program needs when it runs."""

from __future__ import annotations

from pqc_core.check import terms
from pqc_core.check.evaluation import apply, open_branch, resolve, stand_in
from pqc_core.check.values import (
    FAULTY,
    PAIR,
    UNIT,
    Applied,
    Binder,
    Call,
    Function,
    Half,
    Match,
    Natural,
    Real,
    Rigid,
    Value,
    Variable,
)


def read_back(value: Value) -> terms.Term:
    value = resolve(value)
    match value:
        case Variable():
            return terms.Local(value)
        case Rigid(head, (left, right)) if head == PAIR:
            return terms.Pair(read_back(left), read_back(right))
        case Rigid():
            return terms.Unit() if value.head == UNIT.head else _applied(terms.Symbol(value.head), value.arguments)
        case Call():
            return _applied(terms.Global(value.name), value.arguments)
        case Applied():
            return _applied(read_back(value.function), value.arguments)
        case Natural():
            return terms.Natural(value.value)
        case Real():
            return terms.Real(value.digits, value.decimals)
        case Function():
            variable = stand_in(value.variable)
            return terms.Lambda(variable, read_back(apply(value, variable)))
        case Binder():
            variable = stand_in(value.body.variable)
            body = read_back(apply(value.body, variable))
            return terms.Binder(value.quantifier, variable, read_back(value.domain), body)
        case Match():
            opened = [open_branch(value, branch) for branch in value.branches]
            branches = tuple(terms.Branch(pattern, read_back(body)) for pattern, body in opened)
            return terms.Case(read_back(value.scrutinee), branches, FAULTY)
        case Half():
            halves = (Variable("left", FAULTY), Variable("right", FAULTY))
            binding = terms.Binding(terms.TuplePattern(halves), read_back(value.pair))
            return terms.Let((binding,), terms.Local(halves[value.side]))
    return terms.Hole(FAULTY)


def _applied(function: terms.Term, arguments: tuple[Value, ...]) -> terms.Term:
    for argument in arguments:
        function = terms.Apply(function, read_back(argument))
    return function
