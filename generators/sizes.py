"""What the families share: their return type and the check of an edge count."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.problem.graph import Ints

# The edges' end nodes, and the nodes' coordinates where the family has them.
Sample = tuple[Ints, NDArray[np.float64] | None]


def check_edge_count(kind: str, nodes: int, edges: int, least: int, most: int) -> None:
    if not least <= edges <= most:
        raise InputError(f"{kind} on {nodes} nodes cannot have {edges} edges. Give a count from {least} to {most}.")
