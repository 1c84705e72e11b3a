"""The flow bound, for links and for nodes."""

from planar_bench.bounds.flow.spreading import FlowLimits, by_flow, cost_by_flow

__all__ = ["FlowLimits", "by_flow", "cost_by_flow"]
