import sys

import networkx as nx
import pytest

from planar_bench import InputError, dismantle
from tests.oracles import from_networkx

PEERS = {"metis": "pymetis", "kahip": "kahip", "mtkahypar": "mtkahypar"}


@pytest.fixture(params=PEERS)
def peer(request):
    pytest.importorskip(PEERS[request.param])
    return request.param


def test_finds_planted_parts(peer):
    assert dismantle(from_networkx(nx.ring_of_cliques(6, 8)), 6, method=peer).lcc == 8


def test_searches_wide_imbalances(peer):
    dumbbell = nx.disjoint_union(nx.complete_graph(30), nx.complete_graph(10))
    dumbbell.add_edge(0, 30)
    assert dismantle(from_networkx(dumbbell), 1, method=peer).lcc == 30


def test_costs_beyond_32_bits_steer_the_cut(peer):
    costs = [10**11] * 19
    costs[8] = 1
    assert dismantle(from_networkx(nx.path_graph(20), costs=costs), 1, method=peer).removed == [(8, 9)]


def test_a_missing_package_names_the_extra(peer, monkeypatch):
    monkeypatch.setitem(sys.modules, PEERS[peer], None)
    with pytest.raises(InputError, match="`peers` extra"):
        dismantle([(0, 1)], 1, method=peer)
