"""Try splitting one set off, where the cap is above half of the largest component.

Idea: a short round shows whether these moves suit the graph. They do where it has no small cut, and then get most of
the work in a few long rounds, as a slow cooling gains more than many quick ones.
Invariant: what a round returns is recounted, and replaces an answer only if it is better.
"""

from planar_bench.refined.caps import CapSearch
from planar_bench.refined.incumbents import WorkMeter
from planar_bench.refined.refiner import Found, Refiner


def split_within(search: CapSearch[Found]) -> None:
    """Offer the search the largest sets that its budget splits off."""
    refiner, settings, whole = search.refiner, search.refiner.recipe.splitting, search.incumbents.whole_size
    for share in settings.shares:
        if not search.running() or (before := search.best.largest) <= settings.least_cap * whole:
            return
        work = int(min(share, 1 - search.meter.spent) * search.meter.total)
        found = [search.offer(each) for each in refiner.split_round(before - 1, work, search.budget)]
        if not any((whole - each.largest) * settings.behind >= whole - before for each in found):
            return


def split_under(refiner: Refiner[Found], meter: WorkMeter, current: Found, cap: int) -> Found:
    """`current`, or a cheaper answer under the same `cap`."""
    settings = refiner.recipe.splitting
    for share in settings.shares if cap > settings.least_cap * refiner.whole.largest else ():
        work, before = int(min(share, 1 - meter.spent) * meter.total), current.cut
        found = [each for each in refiner.split_round(cap, work) if each.largest <= cap] if work else []
        current = min([current, *found], key=lambda each: each.cut)
        if not any(each.cut <= before * settings.behind for each in found):
            break
    return current
