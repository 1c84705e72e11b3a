"""The statistics of a comparison. They work on logarithms of ratios, with one number for each case.

The paired test is Wilcoxon's signed-rank test with Holm's correction, which Demšar recommends in "Statistical
comparisons of classifiers over multiple data sets" (JMLR, 2006).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

Floats = NDArray[np.float64]

CONFIDENCE = 0.95
# Differences that agree to this many decimals are equal, whatever order the seeds were summed in.
TIE_DECIMALS = 12


class Estimate(NamedTuple):
    """A geometric mean with its interval. A single case gives no interval, and the ends are then NaN."""

    mean: float
    low: float
    high: float


class Duel(NamedTuple):
    """One run against another: the cases in which it is better, equal and worse, and the two-sided p-value."""

    wins: int
    ties: int
    losses: int
    ratio: Estimate
    p: float


def estimate(logs: Floats) -> Estimate:
    """The interval is Student's, on the logarithms."""
    count, mean = len(logs), logs.mean()
    half = stats.t.ppf((1 + CONFIDENCE) / 2, count - 1) * logs.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    return Estimate(*np.exp([mean, mean - half, mean + half]).tolist())


def duel(logs: Floats, other: Floats) -> Duel:
    """Cases that tie are left out of the test, as Wilcoxon did."""
    gaps = np.round(logs - other, TIE_DECIMALS)
    decided = gaps[gaps != 0]
    p = float(stats.wilcoxon(decided).pvalue) if len(decided) > 1 else 1.0
    return Duel(int((gaps < 0).sum()), len(gaps) - len(decided), int((gaps > 0).sum()), estimate(gaps), p)


def holm(p_values: ArrayLike) -> Floats:
    """The p-values, raised so that the chance of any false finding among them all stays below the level chosen."""
    raw = np.asarray(p_values, np.float64)
    order, corrected = np.argsort(raw), np.empty(len(raw))
    corrected[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return np.minimum(corrected, 1)
