"""The questions that users ask. Each reads a graph, runs a method or takes a given answer, and scores it."""

from planar_bench.api.evaluating import evaluate
from planar_bench.api.hardening import harden
from planar_bench.api.ordering import order
from planar_bench.api.solving import curve, dismantle

__all__ = ["curve", "dismantle", "evaluate", "harden", "order"]
