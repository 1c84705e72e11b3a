"""Files that release 0.1.0 (commit 72a52a7) wrote from networks/water.inp open whole."""

import json
from pathlib import Path

import numpy as np
import pytest

from planar_bench import Removal
from planar_bench.io import load_graph, load_result, read_graph
from planar_bench.problem.result import score

STORED = Path(__file__).with_name("stored")


@pytest.fixture
def water(networks):
    return read_graph(networks / "water.inp", cost="length", protected="type=pump,valve", node_weight="demand")


def test_a_dataset_of_format_1_opens_whole(water):
    graph = load_graph(STORED / "format1.npz")
    for name in ("edges", "costs", "weights", "protected", "coords"):
        np.testing.assert_array_equal(getattr(graph, name), getattr(water, name))
    for name in ("ids", "edge_ids", "edge_data", "node_data", "cost_scale", "weight_scale"):
        assert getattr(graph, name) == getattr(water, name)
    assert graph.meta.items() <= water.meta.items() and len(graph.meta) == 5


def test_an_answer_of_format_1_opens_whole(water):
    stored, result = load_result(STORED / "format1.json"), score(water, Removal([0, 1]), water.total_cost, "test")
    assert stored.items() >= json.loads((STORED / "format1.json").read_text()).items()
    assert [stored[name] for name in ("format", "cost", "lcc")] == [1, result.cost, result.lcc]
    assert [(link["id"], link["attributes"]["status"]) for link in stored["removed"]] == [
        ("10", "Open"),
        ("11", "Closed"),
    ]
    assert [(node["id"], node["component"]) for node in stored["nodes"]] == [
        *zip(water.ids, result.labels, strict=True)
    ]


@pytest.mark.parametrize(("suffix", "count"), [("csv", 2), ("geojson", 2), ("graphml", 5)])
def test_the_other_answers_of_format_1_read_as_networks(suffix, count, water):
    graph = read_graph(STORED / f"format1.{suffix}")
    assert (sorted(graph.ids), graph.edge_ids) == (sorted(water.ids), water.edge_ids[:count])
