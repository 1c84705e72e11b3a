"""Reading a priors file, and predicting α̂ and k̂ from it. The workflow's `priors` package fits the files."""

import json
import logging
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.problem.graph import Graph
from planar_bench.storage import check_format

log = logging.getLogger(__name__)

PRIORS_FORMAT = 1
DEFAULT_PRIORS = Path(__file__).with_name("default_priors.json")
# Every further part costs at least one edge, whatever s(t) extrapolates to.
LEAST_SLOPE = 1.0
# Keeps exp() finite, and is above the logarithm of any count.
LOG_LIMIT = 30.0
# The stored range of t is rounded to less than this.
ROUNDING = 1e-6
# The name of each growth rule's g_θ, in a model and in training runs. A file may have only the first.
ALPHA_OF = {"degree": "alpha", "remaining": "alpha_remaining"}


def density(nodes: int, edges: int) -> float:
    """The paper's t = log |E| / log |V|, and 0 where that is undefined."""
    return math.log(edges) / math.log(nodes) if nodes > 1 and edges > 0 else 0.0


def features(names: Sequence[str], nodes: Any, edges: Any, f2: Any, budget: Any) -> NDArray[np.float64]:
    """The named features, along the last axis, of numbers or of columns of equal length."""
    excess = np.log((edges - nodes + 2) / nodes)
    known = {
        "ln_t": np.log(np.log(edges) / np.log(nodes)),
        "ln_budget": np.log(budget),
        "ln_f2": np.log(f2),
        "ln_nodes": np.log(nodes),
        "ln_excess": excess,
        "ln_budget*ln_excess": np.log(budget) * excess,
    }
    return np.stack([known[name] for name in names], axis=-1)


def evaluate(regression: Mapping[str, Any], nodes: Any, edges: Any, f2: Any, budget: Any) -> Any:
    """A stored regression's value: linear in its features, or in Gaussian kernels of them."""
    inputs = features(regression["features"], nodes, edges, f2, budget)
    if kernel := regression.get("kernel"):
        scaled = (np.clip(inputs, kernel["low"], kernel["high"]) - kernel["mean"]) / kernel["scale"]
        inputs = np.exp(-kernel["gamma"] * np.square(scaled[..., None, :] - kernel["centres"]).sum(axis=-1))
    return regression["intercept"] + inputs @ np.array(regression["coefficients"], np.float64)


def predict_alpha(
    model: Mapping[str, Any], nodes: Any, edges: Any, f2: Any, budget: Any, growth: str = "degree"
) -> Any:
    """α̂, at most 1. The regression gives its logarithm."""
    return np.exp(np.minimum(evaluate(model[ALPHA_OF[growth]], nodes, edges, f2, budget), 0.0))


def predict_parts(model: Mapping[str, Any], nodes: Any, edges: Any, f2: Any, budget: Any) -> Any:
    """k̂ before rounding, from the paper's slope s(t) or from a regression for ln(k − 1)."""
    if "slope" in model:
        return 2 + (budget - f2) / np.maximum(evaluate(model["slope"], nodes, edges, f2, budget), LEAST_SLOPE)
    return 1 + np.exp(np.minimum(evaluate(model["parts"], nodes, edges, f2, budget), LOG_LIMIT))


@dataclass(frozen=True)
class Prior:
    """One model of one dataset scale, with the range of node counts and of t that it was trained on."""

    model: str
    scale: str
    regressions: Mapping[str, Any]
    nodes: Sequence[int]
    t: Sequence[float]

    def alpha(self, nodes: int, edges: int, f2: int, budget: int, growth: str = "degree") -> float:
        return float(predict_alpha(self.regressions, nodes, edges, f2, budget, self.fitted_growth(growth)))

    def fitted_growth(self, growth: str) -> str:
        """The growth rule whose g_θ serves `growth`: itself, or "degree" if the file has no other."""
        return growth if ALPHA_OF[growth] in self.regressions else "degree"

    def parts(self, nodes: int, edges: int, f2: int, budget: int) -> float:
        return float(predict_parts(self.regressions, nodes, edges, f2, budget))

    def covers(self, graph: Graph) -> bool:
        t = density(graph.n, graph.m)
        return self.nodes[0] <= graph.n <= self.nodes[1] and self.t[0] - ROUNDING <= t <= self.t[1] + ROUNDING

    def warn_outside(self, graph: Graph) -> None:
        log.warning(
            "This graph (%d nodes, t = %.3f) is outside the priors' training range (%s nodes, t = %.3f to %.3f). "
            "The answer is valid, but may leave budget unspent. Priors fitted on similar graphs would help.",
            graph.n,
            density(graph.n, graph.m),
            " to ".join(map(str, sorted(set(self.nodes)))),
            *self.t,
        )


def load_prior(path: str | os.PathLike[str] | None, model: str, nodes: int) -> Prior:
    """Read `model` from a priors file, or from the shipped one, at the scale nearest to `nodes`."""
    source = DEFAULT_PRIORS if path is None else Path(path)
    try:
        document = json.loads(source.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the priors ({error.strerror}). Check the path.", source) from error
    except ValueError as error:
        line = getattr(error, "lineno", None)
        raise InputError("not valid JSON. Give a file that the `priors` target wrote.", source, line) from error
    check_format(document.get("format") if isinstance(document, dict) else None, PRIORS_FORMAT, "priors", source)
    try:
        return choose_prior(document, model, nodes)
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, ZeroDivisionError) as error:
        raise InputError(f"damaged priors ({error!r}). Fit them again with the `priors` target.", source) from error


def choose_prior(document: Mapping[str, Any], model: str, nodes: int) -> Prior:
    """Pick the scale whose node count is nearest by ratio, and check that its model gives numbers."""
    scale = min(document["scales"], key=lambda scale: abs(math.log(scale["nodes"] / nodes)))
    if model not in scale["models"]:
        raise InputError(f"unknown prior model {model!r}. Choose from {', '.join(scale['models'])}.")
    (fewest, most), (sparsest, densest) = scale["range"]["nodes"], scale["range"]["t"]
    sizes, densities = (int(fewest), int(most)), (float(sparsest), float(densest))
    prior = Prior(model, str(scale["name"]), scale["models"][model], sizes, densities)
    if not math.isfinite(sum(prior.alpha(4, 5, 3, 2, growth) for growth in ALPHA_OF) + prior.parts(4, 5, 3, 4)):
        raise ValueError("a coefficient is not a finite number")
    return prior
