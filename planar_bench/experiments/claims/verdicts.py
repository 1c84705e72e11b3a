"""How a measured figure and its interval become a verdict on a claim."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

HOLDS, FAILS, UNTESTED = "holds", "does not hold", "cannot be tested here"
CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A figure with its confidence interval. The ends are NaN where the samples are too few to give one."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    samples: int = 0

    def exp(self) -> "Estimate":
        """The estimate of a ratio, from that of its logarithm."""
        return Estimate(float(np.exp(self.value)), float(np.exp(self.low)), float(np.exp(self.high)), self.samples)


class Claim(NamedTuple):
    """A statement of the paper, the figure that tests it, and the range in which the statement puts that figure."""

    name: str
    statement: str
    measure: str
    above: float = -math.inf
    below: float = math.inf

    @property
    def rule(self) -> str:
        limits = (("above", self.above), ("below", self.below))
        return " and ".join(f"{side} {limit:g}" for side, limit in limits if math.isfinite(limit))

    def judge(self, scope: str, estimate: Estimate, why_untested: str = "too few samples") -> dict[str, Any]:
        """A row of the claims table. The claim holds only if the whole interval is in range, and fails if none is."""
        if math.isnan(estimate.low):
            verdict, note = UNTESTED, why_untested
        elif self.above < estimate.low and estimate.high < self.below:
            verdict, note = HOLDS, ""
        elif estimate.high <= self.above or self.below <= estimate.low:
            verdict, note = FAILS, ""
        else:
            verdict, note = UNTESTED, "the interval spans the limit"
        described = {"claim": self.name, "statement": self.statement, "measure": self.measure, "rule": self.rule}
        return {**described, "scope": scope, **estimate._asdict(), "verdict": verdict, "note": note}


def mean(values: ArrayLike) -> Estimate:
    """The mean of independent `values`, with Student's interval. Missing values are left out."""
    sample = np.asarray(values, dtype=np.float64)
    sample = sample[np.isfinite(sample)]
    if len(sample) < 2:
        return Estimate(float(sample[0]), samples=1) if len(sample) else Estimate()
    return _around(float(sample.mean()), float(sample.std(ddof=1)) / math.sqrt(len(sample)), len(sample), 1)


def share(values: ArrayLike) -> Estimate:
    """As `mean`, for values from 0 to 1."""
    estimate = mean(values)
    return estimate._replace(low=float(np.maximum(estimate.low, 0)), high=float(np.minimum(estimate.high, 1)))


def exponent(x: ArrayLike, y: ArrayLike) -> Estimate:
    """The b of y = a·x^b, by least squares in logarithms."""
    log_x, log_y = np.log(np.asarray(x, dtype=np.float64)), np.log(np.asarray(y, dtype=np.float64))
    if len(np.unique(log_x)) < 2:
        return Estimate(samples=len(log_x))
    line = stats.linregress(log_x, log_y)
    return _around(float(line.slope), float(line.stderr), len(log_x), 2)


def _around(value: float, error: float, samples: int, fitted: int) -> Estimate:
    if samples <= fitted:
        return Estimate(value, samples=samples)
    reach = float(stats.t.ppf((1 + CONFIDENCE) / 2, samples - fitted)) * error
    return Estimate(value, value - reach, value + reach, samples)
