"""The largest part is a set of nodes whose whole boundary is paid for, so it has a weight that such a set can have.

The table search gives the cheapest boundary of each weight. From half of the graph up, that settles the optimum: the
set's boundary is then itself a removal that leaves nothing heavier than the set.
"""

import numpy as np

from planar_bench.bounds.branching import MAX_NODES
from planar_bench.bounds.elimination import lay_out, make_plan
from planar_bench.bounds.pricing import NO_SET, Charges, fill_tables, trace_sets
from planar_bench.bounds.problem import Declined, Problem
from planar_bench.graph import Ints
from planar_bench.monitor import Monitor

# Tables have a column for each weight up to half of the graph's, and weights cannot be rounded here.
MAX_COLUMNS = 5000


def by_boundary(problem: Problem, budget: int, low: int, monitor: Monitor, room: int = 1) -> tuple[int, Ints]:
    """Given that the LCC is at least `low`, the least that it can be. Also returns labels that cut off such a set."""
    heavy, nodes = problem.heavier_than(low - 1)
    unit = max(1, int(np.gcd.reduce(heavy.weight)))
    weight, total = heavy.weight // unit, int(heavy.weight.sum()) // unit
    if not 0 < heavy.n <= MAX_NODES:
        raise Declined(f"more than {MAX_NODES} nodes")
    if total // 2 > MAX_COLUMNS or heavy.cost.sum() >= NO_SET:
        raise Declined("the weights or costs are too fine")
    plan = make_plan(heavy, monitor)
    layout, _ = lay_out(plan, weight, min(total // 2, total - low // unit), room)
    cells, free = np.empty(layout.first_cell[-1], np.int32), np.zeros(heavy.n, np.int64)
    charges = Charges(heavy.cost, free, free, weight)
    fill_tables(plan, layout, charges, cells)
    # A set and its complement have the same boundary.
    lighter = np.flatnonzero(cells[layout.first_cell[-2] :] <= min(budget, NO_SET - 1))
    possible = np.r_[lighter, total - lighter]
    least = int(possible[possible * unit >= low].min())
    inside = np.zeros((1, heavy.n), np.bool_)
    trace_sets(plan, layout, charges, cells, np.array([min(least, total - least)]), inside)
    labels = np.zeros(problem.n, np.int64)
    labels[nodes] = inside[0]
    return least * unit, labels
