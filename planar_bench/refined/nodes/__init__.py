"""The moves of `refined` for removing nodes. docs/internals/refined-nodes.md explains them."""

from planar_bench.refined.nodes.core import NodeForest, induced
from planar_bench.refined.nodes.rounds import NodeRefiner
from planar_bench.refined.preparing import Moves

MOVES = Moves(induced, NodeForest, NodeRefiner)
