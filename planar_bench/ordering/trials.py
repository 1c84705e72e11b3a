"""One try at a better tree for some pieces: make a start, and anneal it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench import refined
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.ordering.anneal import annealed
from planar_bench.ordering.greedy import greedy
from planar_bench.ordering.nets import Encoding, Indices, Nets
from planar_bench.ordering.pieces import Pieces, pieces_of

# With fewer nets than this, annealing finds the cuts at the top of the tree without help from `refined`.
CUT_NETS = 500
# The share of a trial's work that goes to `refined`, and the units of our work that one of its units takes.
CUT_SHARE, CUT_WORK = 0.4, 2
# The nets of a cut are put back greedily, with this balance.
CUT_BALANCE = 0.5


class Trial(NamedTuple):
    """How to make a start, and how to anneal it. With neither `balance` nor `cap`, the start is the present tree.

    Attributes
    ----------
    work : for the start and the annealing together
    heat : the temperature at which annealing begins
    balance : if given, the start is greedy: see `greedy`
    cap : if given, the start first removes the cut that `refined` finds for a cap of this share of the size
    """

    work: float = 0.0
    heat: float = 0.0
    balance: float | None = None
    cap: float | None = None


def attempt(nets: Nets, old: Pieces, trial: Trial, seed: int, encoding: Encoding, stop: NDArray[np.uint8]) -> Pieces:
    """The tree that `trial` leads to. It may be worse than `old`."""
    if stop[0]:
        return old
    random, sequence, work = np.random.default_rng(seed), old.sequence, trial.work
    if trial.balance is not None:
        sequence = greedy(nets, sequence[:0], random.permutation(sequence), trial.balance, stop)
    if trial.cap is not None:
        cut = _cut(nets, trial.cap, int(work * CUT_SHARE / CUT_WORK), encoding, seed, stop)
        sequence = greedy(nets, sequence[~np.isin(sequence, cut)], cut, CUT_BALANCE, stop)
        work *= 1 - CUT_SHARE
    return pieces_of(nets, annealed(nets, sequence, trial.heat, work, random, stop))


def _cut(nets: Nets, share: float, work: int, encoding: Encoding, seed: int, stop: NDArray[np.uint8]) -> Indices:
    silent = Monitor()
    silent.stop = stop
    cap = int(max(share * nets.size, nets.floor, 1))
    options = Options(seed=seed, threads=1, monitor=silent)
    return refined.cheapest(encoding.graph(nets), cap, options, max(work, 1)).astype(np.uint32)
