"""Exact reals: a fraction, or else the recipe for enclosing the number as tightly as anyone asks.

Whether two such recipes give the same number cannot be decided. So a number that agrees with a rounding boundary to
`_TIE_DIGITS` more places is taken to lie on it, which makes `floor (sqrt 4.0)` two.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from decimal import Decimal, Overflow
from fractions import Fraction
from typing import Any

from pqc_core.run import intervals
from pqc_core.run.errors import EvaluationError
from pqc_core.run.intervals import Interval, TooCoarse

_TIE_DIGITS = 40
_FIRST_DIGITS = 80
_ZERO_DIGITS = 1_000  # a divisor that is zero to this many places is zero
_MOST_DIGITS = 6_000  # working digits, beyond those asked for
_FRACTION_BITS = 4_096  # longer fractions, which repeated squaring makes, cost more than enclosures do


class Recipe:
    """An operation on intervals and its operands. The tightest enclosure so far is kept."""

    __slots__ = ("digits", "enclosure", "operands", "operation")

    def __init__(self, operation: Callable[..., Interval], *operands: Fraction | Recipe) -> None:
        self.operation = operation
        self.operands = operands
        self.digits = 0
        self.enclosure: Interval


class Real:
    """`decimals` is the `n` of its type `Real n`: the places to which it is printed and compared."""

    __slots__ = ("_float", "decimals", "number")

    def __init__(self, number: Fraction | Recipe, decimals: int) -> None:
        self.number = number
        self.decimals = decimals
        self._float: float | None = None

    def __str__(self) -> str:
        sign, digits, _ = Decimal(self.scaled()).as_tuple()
        return format(Decimal((sign, digits, -self.decimals)), "f")

    def __float__(self) -> float:
        if self._float is None:
            self._float = float(_approximation(self.number, 0))
        return self._float

    def scaled(self) -> int:
        """The number as printed, without its point."""
        return _nearest(_approximation(self.number, self.decimals) * 10**self.decimals)


def literal(digits: int, decimals: int) -> Real:
    return Real(Fraction(digits, 10**decimals), decimals)


def _nearest(number: Fraction) -> int:
    """Halves round away from zero."""
    magnitude = math.floor(abs(number) + Fraction(1, 2))
    return magnitude if number >= 0 else -magnitude


def _enclose(number: Fraction | Recipe, digits: int) -> Interval:
    if isinstance(number, Fraction):
        return intervals.around(number, digits)
    if number.digits < digits:
        number.enclosure = number.operation(digits, *[_enclose(operand, digits) for operand in number.operands])
        number.digits = digits
    return number.enclosure


def _enclosures(number: Recipe, places: int) -> Iterator[Interval]:
    """Ever tighter, up to the first that is good to `places` decimals."""
    digits = _FIRST_DIGITS
    while digits <= 2 * places + _MOST_DIGITS:
        try:
            enclosure = _enclose(number, digits)
        except TooCoarse:
            pass
        except Overflow:
            break
        else:
            yield enclosure
            if intervals.width(enclosure) < Decimal((0, (1,), -places)):
                return
        digits *= 2
    raise EvaluationError(f"this real number is too large or too sensitive to compute with {_MOST_DIGITS:,} digits")


def _approximation(number: Fraction | Recipe, decimals: int) -> Fraction:
    """Near enough to be rounded to `decimals` places."""
    if isinstance(number, Fraction):
        return number
    places = decimals + _TIE_DIGITS
    *_, enclosure = _enclosures(number, places + 1)
    return round(Fraction(enclosure.low), places) if enclosure.low.adjusted() >= -places - 1 else Fraction(0)


def _sign(number: Fraction | Recipe) -> int:
    if isinstance(number, Fraction):
        return (number > 0) - (number < 0)
    for low, high in _enclosures(number, _ZERO_DIGITS):
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
    return 0


def _arithmetic(
    exactly: Callable[[Fraction, Fraction], Fraction], enclosing: Callable[[int, Interval, Interval], Interval]
) -> Callable[[Real, Real], Real]:
    def operation(x: Real, y: Real) -> Real:
        if isinstance(x.number, Fraction) and isinstance(y.number, Fraction):
            result = exactly(x.number, y.number)
            if max(result.numerator.bit_length(), result.denominator.bit_length()) <= _FRACTION_BITS:
                return Real(result, x.decimals)
        return Real(Recipe(enclosing, x.number, y.number), x.decimals)

    return operation


_quotient = _arithmetic(operator.truediv, intervals.divide)


def _divide(x: Real, y: Real) -> Real:
    if _sign(y.number) == 0:
        raise EvaluationError("division by zero")
    return _quotient(x, y)


def _log(x: Real) -> Real:
    if (sign := _sign(x.number)) <= 0:
        raise EvaluationError(f"`log` of {'a negative number' if sign else 'zero'}")
    return Real(Recipe(intervals.log, x.number), x.decimals)


def _sqrt(x: Real) -> Real:
    if (sign := _sign(x.number)) < 0:
        raise EvaluationError("`sqrt` of a negative number")
    return Real(Recipe(intervals.sqrt, x.number) if sign else Fraction(0), x.decimals)


def _function(enclosing: Callable[[int, Interval], Interval]) -> Callable[[Real], Real]:
    return lambda x: Real(Recipe(enclosing, x.number), x.decimals)


def _to_integer(rounding: Callable[[Fraction], int]) -> Callable[[Real], Real]:
    return lambda x: Real(Fraction(rounding(_approximation(x.number, x.decimals))), x.decimals)


# Each takes the arguments that exist at run time.
BUILTINS: dict[str, Callable[..., Any]] = {
    "pi": lambda decimals: Real(Recipe(intervals.pi), decimals),
    "cast": lambda _before, decimals, x: Real(x.number, decimals),
    "sin": _function(intervals.sin),
    "cos": _function(intervals.cos),
    "exp": _function(intervals.exp),
    "log": _log,
    "sqrt": _sqrt,
    "floor": _to_integer(math.floor),
    "ceiling": _to_integer(math.ceil),
    "round": _to_integer(_nearest),
    "plusReal": _arithmetic(operator.add, intervals.add),
    "minusReal": _arithmetic(operator.sub, intervals.subtract),
    "mulReal": _arithmetic(operator.mul, intervals.multiply),
    "divReal": _divide,
    "eqReal": lambda x, y: x.scaled() == y.scaled(),
    "ltReal": lambda x, y: x.scaled() > y.scaled(),  # sic: the language defines it so
}
