"""The moves of `refined` for links: multilevel annealing of a partition, in windows."""

from planar_bench.refined.links.forest import LinkForest
from planar_bench.refined.links.rounds import LinkRefiner
from planar_bench.refined.network import contracted
from planar_bench.refined.preparing import Moves

MOVES = Moves(lambda rows, _, number: contracted(rows, number, rows.n), LinkForest, LinkRefiner)
