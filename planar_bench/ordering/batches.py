"""Batches of pieces that are improved on their own, and the trials that each one gets."""

import math
from dataclasses import dataclass, field

import numpy as np

from planar_bench.ordering.nets import Indices, Nets
from planar_bench.ordering.pieces import Pieces, by_count, pieces_of, traded
from planar_bench.ordering.trials import CUT_NETS, Trial
from planar_bench.refined.network import NONE

# Small pieces are annealed together, in batches of about this many nets.
BATCH_NETS = 500
# k + 1 scouts need k² times this work for each pin. So more work buys both more and longer trials.
SCOUT_WORK = 400
# The starts that are scouted, as far as the work goes.
SCOUTS = (
    Trial(heat=0.3),
    Trial(heat=0.1, cap=0.04),
    Trial(heat=0.1, cap=0.55),
    Trial(heat=0.1, cap=0.012),
    Trial(heat=0.3, balance=1.0),
    Trial(heat=0.1, cap=0.15),
    Trial(heat=0.1, cap=0.38),
    Trial(heat=0.2, balance=0.5),
)
REHEATS = Trial(heat=0.25), Trial(heat=0.08)
# The shares of a batch's work for scouting, for repeating the best starts at length, and for reheating the best tree.
SCOUT_SHARE, REPEAT_SHARE, REHEAT_SHARE = 0.3, 0.35, 0.35


@dataclass
class Batch:
    """Some pieces as a problem of their own.

    Attributes
    ----------
    members : the number of each of their nets in the whole problem
    nets, best, work : the problem, its best tree so far, and the work that it gets
    tried : the area that each trial reached
    """

    members: Indices
    nets: Nets
    best: Pieces
    work: float
    tried: list[tuple[float, Trial]] = field(default_factory=list)

    def offer(self, trial: Trial, found: Pieces) -> None:
        self.tried.append((found.area, trial))
        if found is not self.best:
            self.best = traded(self.nets, self.best, found)

    def quench(self) -> list[Trial]:
        return self._sharing([Trial()], 1.0)

    def scout(self) -> list[Trial]:
        """Short trials from many starts. With too little work for that, all of it goes to reheating."""
        affordable = 1 + int(math.sqrt(self.work * SCOUT_SHARE / (SCOUT_WORK * len(self.nets.pins))))
        trials = list(SCOUTS[:affordable])
        if not CUT_NETS <= self.nets.n == self.best.net_count.max():  # `refined` cuts only a single large piece.
            trials = [SCOUTS[0] if trial.cap else trial for trial in trials]
        return self._sharing(trials, SCOUT_SHARE) if affordable > 1 else []

    def repeat(self) -> list[Trial]:
        """The two best starts again, with more work. Of only two, it is the better one."""
        ranked = [trial for _, trial in sorted(self.tried, key=lambda each: each[0])]
        return self._sharing(ranked[: min(2, len(ranked) - 1)], REPEAT_SHARE)

    def reheat(self) -> list[Trial]:
        return self._sharing(list(REHEATS), REHEAT_SHARE) if self.tried else self._sharing([REHEATS[0]], 1.0)

    def _sharing(self, trials: list[Trial], share: float) -> list[Trial]:
        return [trial._replace(work=self.work * share / len(trials)) for trial in trials]


STAGES = Batch.scout, Batch.repeat, Batch.reheat


def batches_of(nets: Nets, tree: Pieces, limit: float, work: float) -> list[Batch]:
    """The largest pieces within `limit` that could be improved. They share `work` in proportion to their areas."""
    tops = (tree.size <= limit) & (tree.size > nets.floor) & (tree.net_count > 1)
    inner = np.flatnonzero(tree.above != NONE)
    tops[inner] &= tree.size[tree.above[inner]] > limit
    pieces = np.flatnonzero(tops)
    pieces = pieces[np.argsort(tree.net_count[pieces], kind="stable")]
    number = np.zeros(nets.n, np.int64)
    number[pieces] = np.cumsum(tree.net_count[pieces], dtype=np.int64) // BATCH_NETS
    top = tree.within(tops)
    inside = np.flatnonzero(top != NONE).astype(np.uint32)
    if not (area := tree.paid[inside].sum()):
        return []
    inside, batches = inside[np.argsort(number[top[inside]], kind="stable")], []
    for members in np.split(inside, np.flatnonzero(np.diff(number[top[inside]])) + 1):
        part = nets.only(members)
        own = pieces_of(part, by_count(tree.net_count[members]))
        batches.append(Batch(members, part, own, work * own.area / area))
    return batches


def merged(nets: Nets, tree: Pieces, batches: list[Batch]) -> Pieces:
    """`tree` with the pieces of `batches` in their new order."""
    count = tree.net_count.copy()
    for batch in batches:
        count[batch.members] = batch.best.net_count
    return pieces_of(nets, by_count(count))
