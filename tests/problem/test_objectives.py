"""Objectives: a new one needs one file, and unserved demand equals a recount."""

import json
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from planar_bench import Graph, InputError, PlanarBenchError, Removal, dismantle, evaluate
from planar_bench.io import write_result
from planar_bench.plot import plot_result
from planar_bench.problem.kinds import NODES
from planar_bench.problem.objectives import Objective, Words
from planar_bench.problem.result import score
from tests.oracles import recount_unserved, small_supplied_graph

PATH = [(0, 1), (1, 2), (2, 3), (3, 4)]


class Alone(Objective):
    """The weight of the nodes that have no neighbour left."""

    name, maximised = "alone", True
    words = Words(short="Alone", title="Nodes left alone", subject="the number left alone", better="more nodes alone")

    def value(self, graph, labels):
        single = np.flatnonzero(np.bincount(labels + 1)[1:] == 1)
        return int(graph.weights[np.isin(labels, single)].sum())


def test_a_new_objective_is_scored_summarised_and_written(tmp_path):
    graph = replace(Graph.from_edges(PATH, coords=[(x, x * x) for x in range(5)]), objective=Alone())
    result = score(graph, Removal([0, 1, 3], bound=3), 3, "test")
    assert (result.value, result.before, result.optimal, result.if_spared.tolist()) == (3, 0, True, [1, 2, 2])
    text = result.summary()
    assert text.startswith("Removing 3 of 4 links raises the number left alone from 0 nodes to 3, 60.0% of the network")
    assert "leaves more nodes alone: this answer is optimal" in text and "Alone if spared" in text and "LCC" not in text
    for suffix in ("csv", "json", "graphml", "geojson"):
        write_result(result, tmp_path / f"cut.{suffix}")
    stored = json.loads((tmp_path / "cut.json").read_text())
    assert [stored[key] for key in ("objective", "alone", "alone_before", "upper_bound")] == ["alone", 3, 0, 3]
    assert pd.read_csv(tmp_path / "cut.csv").alone_if_spared.tolist() == [1, 2, 2]
    assert nx.read_graphml(tmp_path / "cut.graphml").graph["alone"] == 3
    assert json.loads((tmp_path / "cut.geojson").read_text())["planar_bench"]["alone"] == 3
    plot_result(result, tmp_path / "cut.html")
    assert "the number left alone" in (tmp_path / "cut.html").read_text(encoding="utf-8")
    assert evaluate(graph, [(0, 1)]).value == 1
    with pytest.raises(InputError, match="does not serve the objective 'alone'"):
        dismantle(graph, 1)


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_unserved_demand_and_its_value_if_spared_equal_a_recount(remove):
    differing = 0
    for seed in range(150):
        graph, rng = small_supplied_graph(seed, remove=remove), np.random.default_rng(seed)
        removed = np.flatnonzero(~graph.protected & (rng.random(len(graph.costs)) < rng.choice([0, 0.4, 0.7, 1])))
        result = score(graph, Removal(removed), graph.total_cost, "test")
        assert (result.unserved, result.unserved_before) == (
            recount_unserved(graph, removed),
            recount_unserved(graph, []),
        )
        expected = [recount_unserved(graph, removed[removed != one]) for one in removed]
        assert result.if_spared.tolist() == expected, seed
        assert result.ranking.values.tolist() == sorted(expected)
        differing += len(set(expected)) > 1
    assert differing > 30


def test_an_answer_says_who_is_cut_off_and_what_its_proof_covers():
    graph = Graph.from_edges(PATH, weights=[0, 1.5, 4, 2, 3], supply=[np.inf, 0, 0.25, 0, 0], protected=[1, 0, 0, 0])
    result = score(graph, Removal([1, 2], bound=875), 2, "test")
    assert (result.unserved, result.upper_bound, result.lower_bound, result.lcc) == (8.75, 8.75, None, 5)
    assert result.nodes_frame().state.tolist() == ["supplied", "supplied", "short of supply", "cut off", "cut off"]
    assert result.nodes_frame().is_source.tolist() == [True, False, True, False, False]
    assert result.components_frame().unserved.tolist() == [5, 3.75, 0]
    assert "that spares the 1 protected link leaves more demand unserved: this answer is optimal" in result.summary()
    assert "It does not model pressure or power flow" in result.summary()
    with pytest.raises(PlanarBenchError, match="upper bound of 874"):
        score(graph, Removal([1, 2], bound=874), 2, "test")
    with pytest.raises(InputError, match="Give a budget"):
        dismantle(graph, target_lcc=5)


def test_the_released_names_of_a_removal_still_serve():
    removal = replace(Removal(edges=[1], details={"a": 1}, lower_bound=3), edges=[2])
    assert (removal.edges, removal.indices, removal.lower_bound, removal.details) == ([2], [2], 3, {"a": 1})


def test_a_kind_stays_the_same_object_in_another_process():
    assert pickle.loads(pickle.dumps(NODES)) is NODES
