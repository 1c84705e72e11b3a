"""Try starts with long-range order against the answer that annealing has found.

Idea: on a regular network a ruled or grown layout beats any that local moves reach. Layouts are cheap, so they are
always made, and their cuts predict whether they are worth polishing.
Invariant: a layout replaces annealing's partition only if it is predicted to leave a smaller LCC within the budget.
"""

from collections.abc import Iterator

from planar_bench.refined.caps import CapSearch
from planar_bench.refined.refiner import Found, Refiner


def ordered(search: CapSearch[Found], current: Found, cap: int) -> tuple[Found, int]:
    """`current` and `cap`, or a polished layout that is predicted to do better and the cap for it.

    Only two layouts are polished: the most promising, and the finest within the budget.
    """
    predicted, settings = search.predicted_lcc, search.refiner.recipe.long_range
    highest, lowest, step = settings.caps
    layouts: list[tuple[Found, int]] = []
    size = int(cap * highest)
    while size >= max(search.floor, cap * lowest, 1) and search.running():
        sized = [(found, max(search.floor, min(own, found.largest))) for found, own in search.refiner.layouts(size)]
        if not (hopeful := [layout for layout in sized if predicted(*layout) <= settings.hopeless * cap]):
            break
        layouts += hopeful
        size = min(int(size * step), max(own for _, own in hopeful) - 1)
    layouts = [layout for layout in layouts if predicted(*layout) <= predicted(current) * settings.nearly]
    fitting = [layout for layout in layouts if layout[0].cut <= search.budget * settings.nearly]
    layouts.sort(key=lambda layout: predicted(*layout))
    fitting.sort(key=lambda layout: (layout[1], layout[0].cut))
    for layout in dict.fromkeys(layouts[:1] + fitting[:1]):
        for found in map(search.offer, _polished(search.refiner, *layout)):
            if predicted(found) < predicted(current):
                current, cap = found, predicted(found)
    return current, search.clamped(cap)


def ordered_under(refiner: Refiner[Found], current: Found, cap: int) -> Found:
    """`current`, or a polished layout that is cheaper under the same `cap`."""
    for layout, _ in [] if refiner.options.monitor.stopped else refiner.layouts(cap):
        if layout.cut <= current.cut * refiner.recipe.long_range.nearly:
            current = min(current, *_polished(refiner, layout, cap), key=lambda each: (each.largest > cap, each.cut))
    return current


def _polished(refiner: Refiner[Found], layout: Found, cap: int) -> Iterator[Found]:
    """`layout`, and what each of a few cold rounds under `cap` makes of it, while they gain."""
    settings = refiner.recipe.long_range
    yield layout
    for _ in range(settings.rounds):
        before, layout = layout, refiner.narrow_round(layout, cap, settings.work, settings.heat)
        yield layout
        if before.largest <= cap and layout.cut == before.cut:
            return
