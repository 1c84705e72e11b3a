"""The subproblem in plain Python: the tests' oracle, and the yardstick of the back ends' speed.

It walks the same skeleton with the same stacks as the back ends, and states Algorithm 1 as the paper does.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from planar_bench.paper.skeleton import Skeleton, build_skeleton
from planar_bench.paper.stacks import LOW_32, stack_entry, tree_keys
from planar_bench.paper.subproblem import Trials
from planar_bench.problem.graph import Graph

Pair = tuple[int, int]


class Sampler:
    """Uniform spanning trees of a connected graph, as pairs of its nodes."""

    def __init__(self, graph: Graph) -> None:
        skeleton = build_skeleton(graph.n, graph.edges)
        if skeleton is None:
            raise ValueError("a disconnected graph has no spanning tree")
        self.skeleton = Skeleton(*(array.tolist() for array in skeleton))
        self._original = np.argsort(skeleton.rank).tolist()

    def tree(self, key: int) -> list[Pair]:
        skeleton = self.skeleton
        parent = list(skeleton.parent)
        for node, slot in zip(skeleton.branch, self._wilson(key), strict=True):
            parent[node] = skeleton.step[slot]
        for index, (begin, end) in enumerate(pairwise(skeleton.chain_start)):
            chain = skeleton.chain[begin:end]
            if parent[chain[0]] == chain[1]:
                gap = 0
            elif parent[chain[-1]] == chain[-2]:
                gap = len(chain) - 2
            else:
                gap = (stack_entry(key, len(skeleton.branch), index) >> 32) * (len(chain) - 1) >> 32
            for place in range(1, len(chain) - 1):
                parent[chain[place]] = chain[place + 1 if place > gap else place - 1]
        return [(self._original[node], self._original[parent[node]]) for node in range(1, len(parent))]

    def _wilson(self, key: int) -> list[int]:
        """The slot by which each branch last left: following those erases the walk's loops."""
        start, threshold, target = self.skeleton.start, self.skeleton.threshold, self.skeleton.target
        branches = len(self.skeleton.branch)
        in_tree, depth, slot = [False] * branches + [True], [0] * branches, [0] * branches
        for origin in range(branches):
            u = origin
            while not in_tree[u]:
                bits = stack_entry(key, u, depth[u])
                depth[u] += 1
                arc = start[u] + ((bits >> 32) * (start[u + 1] - start[u]) >> 32)
                slot[u] = 2 * arc + (bits & LOW_32 >= threshold[arc])
                u = target[slot[u]]
            u = origin
            while not in_tree[u]:
                in_tree[u] = True
                u = target[slot[u]]
        return slot


class RootedTree:
    """Algorithm 1 on a tree rooted at node 0."""

    def __init__(self, n: int, edges: Sequence[Pair]) -> None:
        self.children: list[list[int]] = [[] for _ in range(n)]
        for u, v in edges:
            self.children[u].append(v)
            self.children[v].append(u)
        self.parent, self.post, stack = [0] * n, [], [0]
        while stack:
            u = stack.pop()
            self.post.append(u)
            self.children[u] = sorted(v for v in self.children[u] if v != self.parent[u])
            for v in self.children[u]:
                self.parent[v] = u
                stack.append(v)
        self.post.reverse()

    def cut(self, k: int) -> list[int]:
        """Each node's part. Parts are numbered by their top nodes, in reverse post-order."""
        n = len(self.parent)
        q, r = divmod(n, k)
        targets = [q + 1] * r + [q] * (k - r)
        rem, cut = [0] * n, set[int]()
        for u in self.post:
            rem[u] = 1 + sum(rem[v] for v in self.children[u] if v not in cut)
            if u != 0 and len(cut) < k - 1 and rem[u] >= targets[len(cut)]:
                cut.add(u)
        if len(cut) < k - 1:
            self._adjust(rem, cut, targets[len(cut) : k - 1])
        labels, parts = [0] * n, 1
        for u in reversed(self.post):
            labels[u] = parts if u in cut else labels[self.parent[u]]
            parts += u in cut
        return labels

    def _adjust(self, rem: list[int], cut: set[int], targets: Sequence[int]) -> None:
        """For each target, cut the closest subtree from the largest part. Ties go to the last in post-order."""
        position = {u: index for index, u in enumerate(self.post)}
        for target in targets:
            top = max([0, *cut], key=lambda u: (rem[u], position[u]))
            part = [top]
            for u in part:
                part += (v for v in self.children[u] if v not in cut)
            chosen = u = min(part[1:], key=lambda u: (abs(rem[u] - target), -position[u]))
            cut.add(chosen)
            while u != top:
                u = self.parent[u]
                rem[u] -= rem[chosen]


def trials(graph: Graph, ks: Sequence[int], seed: int, trees: int) -> Trials:
    """The same table as `Subproblem.trials`."""
    sampler, edges = Sampler(graph), graph.edges.tolist()
    lcc, cut = np.zeros((2, trees, len(ks)), np.int64)
    for trial, key in enumerate(tree_keys(seed, trees).tolist()):
        tree = RootedTree(graph.n, sampler.tree(key))
        for column, k in enumerate(ks):
            labels, sizes = tree.cut(k), [0] * k
            for label in labels:
                sizes[label] += 1
            lcc[trial, column], cut[trial, column] = max(sizes), sum(labels[u] != labels[v] for u, v in edges)
    return Trials(np.array(ks), lcc, cut)
