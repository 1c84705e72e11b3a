"""Each reading's solver and the priors' controls, against slow statements of the same thing."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from generators import generate
from planar_bench import Options, dismantle
from planar_bench.experiments.runs.drawings import median_cases
from planar_bench.experiments.runs.prior_checks import Halves, best_k
from planar_bench.experiments.runs.readings import run_readings
from planar_bench.experiments.runs.side_by_side import exact_recomputed
from planar_bench.experiments.runs.variants import READINGS, AnyPart, Unshrunk, Winners
from planar_bench.experiments.specimens import Specimen
from planar_bench.paper import Solver
from planar_bench.paper.prior import DEFAULT_PRIORS, Prior
from tests.oracles import recount

GRAPH = generate("planar", 90, 200, seed=3)


@pytest.fixture(scope="module")
def solver():
    return Solver(GRAPH, Options(trees=6), quiet=True)


def literal_parts(edges, k):
    """Algorithm 1, in which each further cut takes the subtree closest to the next target, from any part."""
    tree = nx.dfs_tree(nx.Graph(edges.tolist()), 0, sort_neighbors=sorted)
    post, (q, r) = list(nx.dfs_postorder_nodes(tree, 0, sort_neighbors=sorted))[:-1], divmod(len(tree), k)
    targets = ([q + 1] * r + [q] * (k - r))[:-1]

    def size(node):
        return 1 + len(nx.descendants(tree, node))

    def cut(node):
        tree.remove_edge(next(tree.predecessors(node)), node)
        targets.pop(0)

    for node in post:
        if targets and size(node) >= targets[0]:
            cut(node)
    while targets:
        cut(min((node for node in post[::-1] if tree.in_degree(node)), key=lambda node: abs(size(node) - targets[0])))
    return sorted(map(sorted, nx.weakly_connected_components(tree)))


@pytest.mark.parametrize("k", [2, 5, 13, 40])
def test_any_part_is_the_literal_adjustment(solver, k):
    literal = AnyPart(solver)
    _, lcc, cut = literal.trials([k])
    for trial in range(3):
        labels, parts = literal.labels(trial, k), literal_parts(GRAPH.edges[solver.tree(trial)], k)
        assert sorted(np.flatnonzero(labels == part).tolist() for part in range(k)) == parts
        assert (lcc[trial, 0], cut[trial, 0]) == (max(map(len, parts)), len(GRAPH.cut(labels)))


@pytest.mark.parametrize("budget", [30, 45, 80])
def test_only_each_ks_winner_competes(solver, budget):
    fitting = [one.lcc for k in range(2, 20) if len((one := solver.partition(k)).edges) <= budget]
    best = Winners(solver).best(range(2, 20), budget)
    assert best.lcc == min(fitting) == recount(GRAPH, best.edges)


@pytest.mark.parametrize("budget", [1, 30, 60, 120, 190])
def test_the_best_k_is_that_of_trying_every_k(solver, budget):
    found, every = best_k(solver, budget), solver.best(range(2, 91), budget)
    assert (found and (found.k, found.lcc)) == (every and (every.k, every.lcc))


def test_halves_give_what_the_solver_finds_with_and_without_shrinking(solver):
    halves, shrunk = Halves(solver), set()
    whole = {"alpha": {"features": ["ln_t"], "intercept": 0, "coefficients": [0]}}
    for budget, prior in product([1, 4, solver.f2 - 1], [None, Prior("whole", "any", whole, (1, 999), (0, 2))]):
        answer, once = solver.solve(budget, prior), Unshrunk(solver).solve(budget, prior)
        size = max(2, int(answer.details["alpha_hat"] * GRAPH.n))
        assert halves.lcc(size, budget, True) == recount(GRAPH, answer.edges)
        assert halves.lcc(size, budget, False) == recount(GRAPH, once.edges)
        shrunk.add(answer.details["shrinks"] > 0)
    assert shrunk == {True, False}


def test_the_table_has_the_answers_of_the_options_on_a_disconnected_graph():
    graph, settings = generate("er", 90, 130), {"trees": 4}
    assert graph.components().any()
    tables = run_readings([Specimen("er", "one", graph)], [{"er": 1}], {"er": [3, 40]}, {}, DEFAULT_PRIORS, settings)
    table = tables["readings"].set_index(["reading", "percent"])
    assert len(table) == 2 * len(READINGS) and set(table.path) == {"small-budget", "large-budget"}
    options = {"default": {}, "remaining": {"growth": "remaining"}, "strict": {"strict": True}}
    for (reading, percent), row in table.loc[list(options)].iterrows():
        answer = dismantle(graph, f"{percent}%", method="paper", **settings, **options[reading])
        assert (row.cost, row.lcc) == (answer.cost, answer.lcc)


def test_the_pictured_case_is_the_median_of_the_large_path_at_the_papers_budgets():
    rows = [("a", 2, 1, 11), ("a", 5, 1, 90), ("a", 20, 2, 20), ("b", 5, 0, 12), ("b", 10, 1, 30)]
    paper = pd.DataFrame(rows, columns=["graph", "percent", "budget", "lcc"]).assign(dataset="small", method="paper")
    methods = pd.concat([paper, paper.assign(method="refined", lcc=10)])
    specimens = [Specimen("small", name, generate("planar", 12, 11)) for name in "ab"]
    facts = median_cases(specimens, methods, {"small": {"edges": 11}}, DEFAULT_PRIORS, {"trees": 2})["facts"]
    assert facts[["graph", "percent", "ratio", "cases"]].to_numpy().tolist() == [["b", 10, 3, 3]]


def test_exact_betweenness_follows_networkx_where_the_method_would_sample(monkeypatch):
    monkeypatch.setattr("planar_bench.baselines.betweenness.EXACT_WORK", 0)
    table = exact_recomputed([Specimen("medium", "one", GRAPH)], [5, 10, 15], {})
    network, sizes = nx.Graph(GRAPH.edges.tolist()), []
    for _ in range(30):
        largest = network.subgraph(max(nx.connected_components(network), key=len)).copy()
        scores = nx.edge_betweenness_centrality(largest)
        network.remove_edge(*min(scores, key=lambda edge: (-round(scores[edge], 9), sorted(edge))))
        sizes.append(max(map(len, nx.connected_components(network))))
    assert table.lcc.tolist() == sizes[9::10] and sizes[-1] < GRAPH.n / 2
