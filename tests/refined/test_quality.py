"""`refined` on cases whose optimum is unknown, where a weaker search shows, as it does not on small graphs."""

from statistics import geometric_mean

import pytest

from planar_bench import dismantle
from planar_bench.benchmark import load_suite

# Cases of the suites with few and with many parts, and the best LCC that was known for each.
OPEN_CASES = {
    "standard": {
        "gabriel_1000-b57": 203,
        "ba_1000_2000-b400": 418,
        "road_helsinki_paths-b267": 105,
        "power_rte1888-b115": 100,
        "planar_2000_weighted-b1998": 173,
    },
    "nodes": {
        "gabriel_1000_nodes-b30": 317,
        "gabriel_1000_nodes-b100": 55,
        "water_net6_nodes-b33": 288,
        "power_pegase1354_degree_nodes-b273": 63,
        "planar_2000_weighted_nodes-b509": 487,
    },
}


@pytest.mark.parametrize(("suite", "limit"), [("standard", 1.06), ("nodes", 1.085)])
def test_the_score_on_open_cases(suite, limit):
    """Each limit is 1% above the worst score of four seeds, which is under 5% above their best."""
    cases = {case.name: case for case in load_suite(suite)}
    ratios = []
    for name, best in OPEN_CASES[suite].items():
        graph = cases[name].graph
        ratios.append(dismantle(graph, cases[name].budget / graph.cost_scale, effort="fast", threads=1).lcc / best)
    assert geometric_mean(ratios) <= limit, ratios
