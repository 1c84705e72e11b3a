"""The search with few parts, where the cut is a staircase in the cap and no slope describes it.

Idea: a probe is a short round at a cap that is drawn at random below the best LCC. One that comes near the budget is
finished by maximum flows. One that misses by far marks its cap as too low, and later probes mostly stay above it.
Invariant: every partition met is offered to the incumbents, so a probe can only improve the answer.
"""

from planar_bench.refined.caps import CapSearch
from planar_bench.refined.refiner import Found


def probe(search: CapSearch[Found]) -> None:
    """Probe until the search's work is spent."""
    refiner, budget, settings = search.refiner, search.budget, search.refiner.recipe.probing
    random, too_low, flow_work = refiner.random, 0, 0
    search.repair()
    while search.running():
        cap, ruled_out = _next_cap(search, too_low)
        fitting = [miss for miss in search.misses if miss.largest <= cap]
        start = fitting[0] if fitting and random.random() > settings.squeeze_share else search.best
        heat, length = settings.kinds[random.choice(len(settings.kinds), p=settings.chances)]
        found = search.offer(refiner.narrow_round(start, cap, int(search.work * length), heat))
        near = found.cut <= budget * settings.far_miss + 1
        if not near:
            too_low = max(too_low, ruled_out)
        elif found.cut <= budget and found.largest <= too_low:
            too_low = 0
        repeats = settings.best_flows - search.best.parts if search.best.cut else 0
        flow_work = _recut(search, [found] * near + [search.best] * repeats, flow_work)


def _next_cap(search: CapSearch[Found], too_low: int) -> tuple[int, int]:
    """A cap between `too_low` and the best LCC, more often near the latter, and the highest that a far miss rules out.

    All caps that take one part more than the best answer has are about as dear, so a miss rules them out together.
    """
    random, settings, misses = search.refiner.random, search.refiner.recipe.probing, search.misses
    size, whole, (shallowest, deepest) = search.best.largest, search.incumbents.whole_size, settings.depths
    depth = min(max(size - 1 - too_low, shallowest * size), deepest * size)
    cap = size - 1 - int(depth * random.random() ** 2)
    even = -(-whole // -(-whole // size))  # Any lower cap takes one part more.
    if cap < even < size and (too_low >= even - 1 or random.random() < 0.5):
        cap = even
    if misses and misses[0].largest < (1 - settings.far_below) * size and random.random() < 0.5:
        cap = min(cap, int(search.predicted_lcc(misses[0]) * (1 + settings.far_below * random.random())))
    cap = search.clamped(cap)
    return cap, even - 1 if cap < even < size else cap


def _recut(search: CapSearch[Found], starts: list[Found], flow_work: int) -> int:
    """From each start, try by flows to beat the best answer, for as long as that succeeds.

    Flows have had `flow_work` so far, and get only their share of all work. Returns what they have had afterwards.
    """
    refiner, meter = search.refiner, search.meter
    for current in starts:
        if flow_work <= refiner.recipe.probing.flow_share * meter.spent * meter.total:
            before, size = refiner.work, None
            while size != search.best.largest and search.running():
                size = search.best.largest
                current = search.offer(refiner.flow_round(current, size - 1))
            flow_work += refiner.work - before
    return flow_work
