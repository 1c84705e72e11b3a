"""The annealer's tree and the trading of subtrees, against recounts."""

import numpy as np
import pytest

from planar_bench.ordering.anneal import Workspace, sweep
from planar_bench.ordering.nets import ENCODINGS
from planar_bench.ordering.pieces import pieces_of, traded
from planar_bench.ordering.shift import shifted
from planar_bench.ordering.tree import tree_of
from tests.oracles import small_graph

KINDS = pytest.mark.parametrize("remove", ["links", "nodes"])


def problems(remove):
    for seed in range(40):
        nets = ENCODINGS[remove].nets(small_graph(seed, most_nodes=25, remove=remove))[0]
        if nets.n > 1:
            yield nets, np.random.default_rng(seed)


def shuffled(nets, random):
    return random.permutation(nets.n).astype(np.uint32)


def recounted_area(nets, tree):
    """Check all that the tree keeps up to date against its shape, and return the area that the moves minimise."""

    def leaves(node):
        if node < len(nets.leaf_weight):
            return {node}
        assert tree.parent[tree.children[node]].tolist() == [node, node]
        return set().union(*map(leaves, tree.children[node].tolist()))

    below = [leaves(node) for node in range(len(tree.parent) - 1)]
    assert len(below[tree.children[-1, 0]]) == len(nets.leaf_weight)
    tied = [set(pins.tolist()) for pins in np.split(nets.pins, nets.start[1:-1])]
    for net, home in enumerate(tree.home):
        assert below[home] == min((each for each in below if tied[net] <= each), key=len)
        if len(tied[net]) > 1:
            assert tree.on_left[net] == len(tied[net] & below[tree.children[home, 0]])
    for node, own in enumerate(below):
        assert tree.size[node] == nets.leaf_weight[list(own)].sum() + nets.weight[[pins <= own for pins in tied]].sum()
        assert tree.cost[node] == nets.cost[tree.home == node].sum()
        assert tree.weight[node] == nets.weight[tree.home == node].sum()
    return tree.cost @ np.maximum(tree.size - tree.weight / 2, nets.floor)


@KINDS
def test_moves_keep_the_tree_right_and_never_raise_the_area_in_the_cold(remove):
    fell = 0
    for nets, random in problems(remove):
        tree, areas = tree_of(nets, shuffled(nets, random)), []
        for heat in (1.0, 0.0, 0.0, 0.0):
            rng = random.integers(2**64, size=1, dtype=np.uint64)
            sweep(nets, tree, Workspace.of(nets), heat, heat, 2000, rng, np.zeros(1, np.uint8))
            areas.append(recounted_area(nets, tree))
        assert areas == sorted(areas, reverse=True)
        fell += areas[-1] < areas[0]
    assert fell > 20


def test_shifts_keep_every_net_and_never_raise_the_area_in_the_cold():
    fell = 0
    for nets, random in problems("nodes"):
        sequence, areas = shuffled(nets, random), []
        for heat in (1.0, 0.0, 0.0, 0.0):
            rng = random.integers(2**64, size=1, dtype=np.uint64)
            sequence = shifted(nets, sequence, heat, heat, 1000, rng, np.zeros(1, np.uint8))
            assert sorted(sequence) == list(range(nets.n))
            areas.append(pieces_of(nets, sequence).area)
        assert areas == sorted(areas, reverse=True)
        fell += areas[-1] < areas[0]
    assert fell > 20


@KINDS
def test_a_trade_is_no_worse_than_either_tree_and_can_beat_both(remove):
    better = 0
    for nets, random in problems(remove):
        sequence = shuffled(nets, random)
        other = np.r_[random.permutation(sequence[: nets.n // 2]), random.permutation(sequence[nets.n // 2 :])]
        old, new = pieces_of(nets, sequence), pieces_of(nets, other)
        assert traded(nets, old, new).area <= min(old.area, new.area)
        better += traded(nets, old, new).area < min(old.area, new.area)
    assert better > 5


@KINDS
def test_the_graph_that_refined_cuts_has_the_same_pieces(remove):
    for nets, random in problems(remove):
        part = nets.only(shuffled(nets, random)[: nets.n // 2 + 1])
        graph, sequence = ENCODINGS[remove].graph(part), shuffled(part, random)
        sizes = np.maximum.accumulate(np.maximum(pieces_of(part, sequence).size[sequence], part.leaf_weight.max()))
        assert [graph.lcc(sequence[step + 1 :]) for step in range(part.n)] == sizes.tolist()
