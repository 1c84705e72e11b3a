"""The two searches from start to end: the smallest LCC within budgets, and the cheapest cut under a cap."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence

from planar_bench.refined.caps import CapSearch, opening_work, rescaled, window_work
from planar_bench.refined.following import follow
from planar_bench.refined.incumbents import Incumbents, WorkMeter
from planar_bench.refined.large_caps import split_under, split_within
from planar_bench.refined.ordered import ordered, ordered_under
from planar_bench.refined.probing import probe
from planar_bench.refined.refiner import Found, Refiner
from planar_bench.refined.trees.pruning import pruned, spent_out


def smallest_parts(refiner: Refiner[Found], budgets: Sequence[int], describe: Callable[[int], str]) -> list[Found]:
    """The best partition found for each of the ascending `budgets`. `describe` words an LCC for the progress line."""
    incumbents = Incumbents(refiner, budgets, describe)
    guesses = []
    for found, guess in refiner.survey(budgets[0]):
        incumbents.offer(found)
        if guess is not None:
            guesses.append(guess)
    for index, budget in enumerate(budgets):
        size, cut = min(guesses, key=lambda guess: abs(math.log((guess[1] + 0.5) / (budget + 0.5))))
        cap = rescaled(size, (budget + 0.5) / (cut + 0.5), incumbents.whole_size, refiner.slope(size))
        search = CapSearch(refiner, incumbents, index)
        current, cap = ordered(search, *search.open(cap, polished=index > 0))
        split_within(search)
        if incumbents.whole_size <= refiner.recipe.search.few_parts * cap:
            probe(search)
        else:
            follow(search, current, cap)
        search.repair()
        search.cheapen()
        if refiner.options.monitor.stopped and incumbents.latest.parts <= refiner.recipe.search.most_salvaged:
            _salvage(refiner, incumbents, index)
        if refiner.options.monitor.interrupted:
            break
    return [incumbents.offer(spent_out(refiner, incumbents.best[at], budget)) for at, budget in enumerate(budgets)]


def cheapest_cut(refiner: Refiner[Found], cap: int, describe: Callable[[int], str], total: int | None = None) -> Found:
    """The partition of least cut found whose parts weigh at most `cap`, in `total` work if that is given.

    `describe` words a cut for the progress line.
    """
    if refiner.whole.largest <= cap:
        return refiner.whole
    meter, current, report = WorkMeter(refiner, total=total), refiner.fresh(cap), refiner.options.monitor.report
    for work in opening_work(refiner, meter):
        report(describe(current.cut), meter.spent)
        current = refiner.wide_round(current, cap, work)
    current = split_under(refiner, meter, ordered_under(refiner, current, cap), cap)
    while meter.spent < 1:
        report(describe(current.cut), meter.spent)
        current = pruned(refiner, refiner.narrow_round(current, cap, window_work(refiner, meter)), cap)
    return refiner.tidied(current, cap)


def _salvage(refiner: Refiner[Found], incumbents: Incumbents[Found], index: int) -> None:
    """A search that is cut short may be just over the budget. Join parts of its last partition until that fits."""
    latest, budget = incumbents.latest, incumbents.budgets[index]
    caps = range(latest.largest, incumbents.best[index].largest)
    place = bisect_left(caps, True, key=lambda cap: refiner.tidied(latest, cap).cut <= budget)
    if place < len(caps):
        incumbents.offer(refiner.tidied(latest, caps[place]))
