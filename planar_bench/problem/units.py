"""Costs and weights as whole numbers of a decimal unit, so that every sum and comparison is exact."""

import logging
import math
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planar_bench.errors import InputError

log = logging.getLogger(__name__)

Amount = int | float | str

# Totals stay below 2**53, so that they also pass through floats unchanged.
MAX_TOTAL = 10**15
MAX_DECIMALS = 30


def as_written(values: ArrayLike) -> NDArray[np.float64]:
    """Numbers in double precision. A float32 of 0.1 becomes 0.1, where a plain cast would give 0.10000000149."""
    given = np.asarray(values)
    return (given.astype(str) if given.dtype in (np.float16, np.float32) else given).astype(np.float64)


def to_units(values: ArrayLike, what: str) -> tuple[NDArray[np.int64], int]:
    """Return integers, and the smallest power of ten by which they must be divided to give `values`."""
    try:
        numbers = as_written(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"every {what} must be a number ({error}).") from error
    bad = np.flatnonzero(~np.isfinite(numbers) | (numbers < 0))
    if bad.size:
        raise InputError(f"{what} {numbers.flat[bad[0]]} at position {bad[0]}: give a finite number, zero or more.")
    total = float(numbers.sum())
    if total > MAX_TOTAL:
        raise InputError(f"the {what}s add up to {total:.3g}, above the limit of {MAX_TOTAL:.0e}. Use a larger unit.")
    for decimals in range(MAX_DECIMALS + 1):
        scale = 10**decimals
        units = np.rint(numbers * float(scale))
        if np.array_equal(units / float(scale), numbers):
            break
        if total * scale * 10 > MAX_TOTAL or decimals == MAX_DECIMALS:
            log.warning("Rounded %ss to %d decimals.", what, decimals)
            break
    return units.astype(np.int64), scale


def from_units(units: int, scale: int) -> int | float:
    """Return an amount in the user's own unit."""
    return int(units) if scale == 1 else int(units) / scale


def in_user_units(units: NDArray[np.int64], scale: int) -> NDArray[np.number]:
    """As `from_units`, for an array."""
    return units if scale == 1 else units / float(scale)


def parse_amount(amount: Amount, total: int, scale: int, what: str) -> int:
    """Return `amount`, a number or a percentage of `total`, in whole units and rounded down.

    Examples
    --------
    >>> parse_amount("5%", 3303, 1, "budget")
    165
    """
    text = str(amount).strip()
    try:
        number = Decimal(text.removesuffix("%"))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or abs(number.adjusted()) > 2 * MAX_DECIMALS:
        raise InputError(f"{what} {text!r} is not a usable number. Give an amount such as 165, or a share such as 5%.")
    if number < 0:
        raise InputError(f"{what} {text} is negative. Give zero or more.")
    return math.floor(Fraction(number) * (Fraction(total, 100) if text.endswith("%") else scale))
