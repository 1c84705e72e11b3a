from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def networks():
    """Small files written for these tests, with the quirks of real ones."""
    return Path(__file__).with_name("networks")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="network.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.fixture(scope="session")
def links():
    """Lists a graph's links as sorted (id, id, cost), whatever their order and direction."""

    def listed(graph):
        rows = zip(graph.edges.tolist(), graph.costs.tolist(), strict=True)
        return sorted((*sorted(str(graph.ids[end]) for end in ends), cost / graph.cost_scale) for ends, cost in rows)

    return listed
