"""The search for one budget. Branching and walks take turns, until the proof closes or the work is spent.

Branching alone settles most problems of a few thousand nodes. On others, walks find good sets, and on their way they
colour every large patch that a minimum cut proposes. Merging neighbours of one colour leaves a small *overlay* network
that keeps all those borders. The same search on the overlay then puts the best of them together.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from planar_bench.jit import in_threads
from planar_bench.options import Options
from planar_bench.unserved.branching import Tree
from planar_bench.unserved.network import Darkness, Network, arcs_of, lifted, lowered, measured, merged, reduced
from planar_bench.unserved.walks import Colours, walked

# Of all work, the share in which branching tries alone.
OPENING_SHARE = 0.08
# Of a round's work, the shares of branching and of the overlay. The rest is for the walks.
TREE_SHARE, OVERLAY_SHARE = 0.2, 0.3
# A round has the work of at least this many passes over the network, within these numbers of rounds.
ROUND_PASSES, FEWEST_ROUNDS, MOST_ROUNDS = 150, 2, 12
# Less than this share of the work is not worth a round.
LEAST_SHARE = 0.03
# In each round, so many walks start from the best sets, of which so many are kept, and so many start from nothing.
ELITE_WALKS, ELITE_SETS, FRESH_WALKS = 3, 6, 3
# Building an overlay counts as this many passes over the network.
OVERLAY_PASSES = 10
# A proof reports its progress after this much work.
PROOF_STEP = 20_000_000


class Search:
    """Improves `tree.best` and `tree.bound`. Nothing that it finds depends on the number of threads.

    `goes_on` is given the share of the work that is done, and may end the search. A `nested` search is on an overlay.
    """

    def __init__(
        self,
        network: Network,
        budget: int,
        options: Options,
        goes_on: Callable[[float | None], bool],
        nested: bool = False,
    ) -> None:
        self.network, self.budget, self.options, self._goes_on, self._nested = network, budget, options, goes_on, nested
        self.tree = Tree(network, budget, options.monitor.stop)
        self._other_work = 0
        self._colours: Colours = np.zeros(network.rows.n, np.uint32)
        self._elite: list[Darkness] = []
        self._random = np.random.default_rng(options.seed)
        self._pool = ThreadPoolExecutor(options.threads)

    @property
    def work(self) -> int:
        return self._other_work + self.tree.work

    def explore(self, total: int) -> None:
        """Spend at most about `total` work on finding the best set."""
        tree, opening = self.tree, int(OPENING_SHARE * total)
        self._together([partial(tree.advance, opening, opening)])
        rounds = min(max(total / (ROUND_PASSES * self.network.size + 1), FEWEST_ROUNDS), MOST_ROUNDS)
        while not tree.closed and self.work < (1 - LEAST_SHARE) * total and self._goes_on(self.work / total):
            self._round(int(min(total / rounds, total - self.work)))

    def prove(self, total: float) -> None:
        """Only branch, until the proof closes or the work reaches `total`, which may be infinite."""
        while not self.tree.closed and self.work < total and self._goes_on(self.work / total or None):
            self._together([partial(self.tree.advance, PROOF_STEP, int(min(total - self.work, 2**60)))])

    def _round(self, work: int) -> None:
        tree, branching = self.tree, int(TREE_SHARE * work)
        each = int((1 - TREE_SHARE - OVERLAY_SHARE) * work / (ELITE_WALKS + FRESH_WALKS))
        self._keep([tree.best])
        drawn = self._random.integers(len(self._elite), size=ELITE_WALKS - 1)
        nothing = Darkness(0, 0, np.zeros_like(tree.best.dark))
        starts = [self._elite[0], *(self._elite[index] for index in drawn), *[nothing] * FRESH_WALKS]
        # Before any gain is known, the bound has to stand in for it.
        walk = partial(walked, self.network, self.budget, tree.best.gain or tree.bound // 4 + 1, each)
        stop, seeds = self.options.monitor.stop, self._random.integers(2**63, size=len(starts)).tolist()
        walks = [partial(walk, start, seed, stop) for start, seed in zip(starts, seeds, strict=True)]
        _, *ends = self._together([partial(tree.advance, branching, branching // 2), *walks])
        self._other_work += each * len(walks)
        found = [tree.best, *self._elite, *(best for best, _ in ends)]
        self._keep(found)
        for _, colours in ends:
            self._colours ^= colours
        if not (tree.closed or stop[0]):
            self._keep([self._best_on_overlay(found, int(OVERLAY_SHARE * work))])

    def _best_on_overlay(self, found: list[Darkness], work: int) -> Darkness:
        """The best set found among those that cut only between colours, or where one of `found` does."""
        network, budget, arcs = self.network, self.budget, arcs_of(self.network)
        colours = self._colours.astype(np.int64)
        for dark in (*self.tree.rivals, *(each.dark for each in found)):
            colours = colours << 1 | dark
        overlay, place = reduced(*merged(network, arcs, colours[arcs[:, 0]] == colours[arcs[:, 1]], budget), budget)
        inner = Search(overlay, budget, self.options, lambda _: not self.options.monitor.stopped, nested=True)
        inner.tree.offer(measured(overlay, lowered(self.tree.best.dark, place, overlay.rows.n)))
        if self._nested:
            inner._together([partial(inner.tree.advance, work, work)])
        else:
            inner.explore(work)
        # Borders pile up from round to round for as long as the overlay can still be solved exactly.
        if not inner.tree.closed:
            self._colours.fill(0)
        self._other_work += inner.work + OVERLAY_PASSES * network.size
        return measured(network, lifted(inner.tree.best.dark, place))

    def _keep(self, found: list[Darkness]) -> None:
        """Keep the best sets, one for each gain."""
        distinct = {each.gain: each for each in sorted([*found, *self._elite], key=lambda each: each.rank)}
        self._elite = list(distinct.values())[::-1][:ELITE_SETS]
        self.tree.offer(self._elite[0])

    def _together(self, jobs: list[Callable[[], Any]]) -> list[Any]:
        """What each job returns. Meanwhile the calling thread can see Ctrl-C."""
        return list(in_threads(lambda job: job(), jobs, self.options.threads, self.options.monitor, self._pool))
