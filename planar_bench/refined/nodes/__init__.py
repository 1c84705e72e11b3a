"""The moves of `refined` for removing nodes. docs/internals/refined-nodes.md explains them."""

from planar_bench.refined.nodes.preparing import prepared

__all__ = ["prepared"]
