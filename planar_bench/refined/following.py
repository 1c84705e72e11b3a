"""The search with many parts, where the cut is a smooth function of the cap.

Idea: follow that function at a margin above the budget, and let the margin close as the work runs out. Raising the
cap keeps what the rounds have gained, and lowering it does not, so the cap approaches its last value from below.
Invariant: every partition met is offered to the incumbents, and the cap stays below the best LCC.
"""

from planar_bench.refined.caps import CapSearch
from planar_bench.refined.refiner import Found
from planar_bench.refined.trees.pruning import pruned


def follow(search: CapSearch[Found], current: Found, cap: int) -> None:
    """Run narrow rounds from `current`, until the work is spent or the next smaller LCC is out of reach."""
    refiner, budget, settings = search.refiner, search.budget, search.refiner.recipe.following
    streak = 0
    stuck: list[int] = []
    while search.running():
        cap = search.clamped(cap)
        earlier = next((miss for miss in search.misses if miss.largest <= cap), None)
        if current.largest > cap and earlier and earlier.cut <= current.cut * settings.resume:
            current = refiner.combined(earlier, current, cap)
        heat = settings.squeeze_heat if current.largest > cap else 1.0
        current = search.offer(pruned(refiner, refiner.narrow_round(current, cap, search.work, heat), cap))
        streak = streak + 1 if current.cut <= budget else 0
        stuck = [*stuck[-settings.patience :], current.cut] if cap == search.best.largest - 1 else []
        allowed = budget + search.margin
        if streak:
            cap = min(search.aimed(current.largest, current.cut, allowed), current.largest - 2 ** max(0, streak - 2))
        elif len(stuck) > settings.patience and _out_of_reach(search, stuck):
            return
        elif current.cut > allowed:
            cap += max(1, (search.aimed(cap, current.cut, allowed) - cap + 1) // 2)


def _out_of_reach(search: CapSearch[Found], cuts: list[int]) -> bool:
    """The rest of the work may save the usual share, or twice what the last rounds did."""
    saving = max(search.saving(until=1.0), 2 * (cuts[0] - cuts[-1]))
    return cuts[-1] - saving > search.budget + search.refiner.recipe.following.luck
