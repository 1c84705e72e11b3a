"""The boundary bound, for answers with few parts.

Idea: the largest part is a set of nodes whose whole boundary is paid for, so it has a weight that such a set can have.
The table search gives the cheapest boundary of each weight. From half of the graph up, that settles the optimum: the
set's boundary is then itself a removal that leaves nothing heavier than the set.
Invariant: weights and costs are exact here, and the argument declines where they would have to be rounded.
"""

import numpy as np

from planar_bench.bounds.links.branching import Search
from planar_bench.bounds.links.elimination import lay_out
from planar_bench.bounds.links.pricing import NO_SET, Charges, fill_tables, trace_sets
from planar_bench.bounds.problem import Declined
from planar_bench.problem.graph import Ints

# Tables have a column for each weight up to half of the graph's, and weights cannot be rounded here.
MAX_COLUMNS = 5000


def by_boundary(search: Search, budget: int, low: int) -> tuple[int, Ints]:
    """Given that the LCC is at least `low`, the least that it can be. Also returns labels that cut off such a set."""
    heavy, nodes = search.problem.heavier_than(low - 1)
    unit = max(1, int(np.gcd.reduce(heavy.weight)))
    weight, total = heavy.weight // unit, int(heavy.weight.sum()) // unit
    if total // 2 > MAX_COLUMNS or heavy.cost.sum() >= NO_SET:
        raise Declined("the weights or costs are too fine")
    plan = search.plan(heavy)
    layout, _ = lay_out(plan, weight, min(total // 2, total - low // unit), search.room)
    cells, free = np.empty(layout.first_cell[-1], np.int32), np.zeros(heavy.n, np.int64)
    charges = Charges(heavy.cost, free, free, weight)
    fill_tables(plan, layout, charges, cells)
    # A set and its complement have the same boundary.
    lighter = np.flatnonzero(cells[layout.first_cell[-2] :] <= min(budget, NO_SET - 1))
    possible = np.r_[lighter, total - lighter]
    least = int(possible[possible * unit >= low].min())
    inside = np.zeros((1, heavy.n), np.bool_)
    trace_sets(plan, layout, charges, cells, np.array([min(least, total - least)]), inside)
    labels = np.zeros(search.problem.n, np.int64)
    labels[nodes] = inside[0]
    return least * unit, labels
