"""The search for one budget: its opening, its end, and the cap at which the cut should meet the budget.

Idea: rounds minimise the cut under a cap on the weight of parts, and the cut falls as a power of that cap. So each
round's cut predicts the cap at which the budget would be met, and the next round aims there.
Invariant: the best answer is within the budget, and its LCC never rises. A *miss* is a partition with a smaller
LCC than the best answer's that costs more than the budget.
"""

import math
from collections.abc import Iterator
from typing import Generic

from planar_bench.refined.incumbents import Incumbents, WorkMeter
from planar_bench.refined.refiner import Found, Refiner


def opening_work(refiner: Refiner[Found], meter: WorkMeter) -> Iterator[int]:
    """The work per node of each wide round. It doubles, so the cap is nearly right before the long ones."""
    least, last = refiner.recipe.search.round_work[0], int(meter.per_node * refiner.opening / 2)
    for halvings in range(max(2, (last // least).bit_length() - 1), -1, -1):
        if meter.spent < refiner.opening:
            yield max(last >> halvings, least)


def window_work(refiner: Refiner[Found], meter: WorkMeter) -> int:
    """The work per node of a narrow round."""
    least, most = refiner.recipe.search.round_work
    return max(least, min(most, meter.per_node // refiner.rounds.fewest))


def rescaled(cap: int, ratio: float, whole_size: int, slope: float) -> int:
    """The cap at which the cut should be `ratio` times what it is at `cap`."""
    return round(whole_size / (1 + max(0.0, whole_size / max(cap, 1) - 1) * ratio ** (1 / slope)))


class CapSearch(Generic[Found]):
    """Lowers the LCC of the incumbent for one budget."""

    def __init__(self, refiner: Refiner[Found], incumbents: Incumbents[Found], index: int) -> None:
        self.refiner, self.incumbents, self.index = refiner, incumbents, index
        self.settings = refiner.recipe.search
        self.budget, self.floor = incumbents.budgets[index], incumbents.floors[index]
        self.meter = WorkMeter(refiner, len(incumbents.budgets) - index)
        self.work = window_work(refiner, self.meter)
        # The cheapest partitions below the best LCC that no other beats in both cut and LCC, by ascending cut.
        self.misses: list[Found] = []

    @property
    def best(self) -> Found:
        return self.incumbents.best[self.index]

    @property
    def margin(self) -> float:
        """By how much the cut may now exceed the budget."""
        return self.saving(until=self.settings.margin_shares[1])

    def offer(self, found: Found) -> Found:
        """Keep `found` if it is an answer or a near miss."""
        self.incumbents.offer(found)
        front: list[Found] = []
        for candidate in sorted([found, *self.misses], key=lambda each: (each.cut, each.largest)):
            if candidate.largest < (front[-1] if front else self.best).largest:
                front.append(candidate)
        self.misses = front[: self.settings.kept_misses]
        return found

    def open(self, cap: int, polished: bool) -> tuple[Found, int]:
        """Wide rounds, each at the cap that the one before suggests. Returns the last partition and the next cap.

        A near answer that an earlier search has `polished` takes their place, and saves half of the work.
        """
        current, annealed, (few_parts, short_share, short_work) = self.best, 0, self.settings.short_opening
        if polished and self._carries(current, cap):
            self.meter.waive(0.5)
            return current, cap
        for work in opening_work(self.refiner, self.meter):
            settled = annealed >= short_work and self.meter.spent > short_share
            if (settled and self.incumbents.whole_size <= few_parts * cap) or not self.running():
                break
            cap = self.clamped(cap)
            if not (annealed and self._carries(current, cap)):
                current, annealed = self.refiner.fresh(cap), 0
            current, annealed = self.offer(self.refiner.wide_round(current, cap, work)), annealed + work
            excess = self.refiner.rounds.early_excess / annealed
            cap = self.aimed(cap, current.cut, self.budget * (1 + excess) + self.margin / 2)
        return current, self.clamped(cap)

    def repair(self) -> None:
        """Raise the cap of the cheapest miss by doubling steps, until it fits the budget or no longer beats the best.

        Without this, a search that only ever came close would be left with the survey's answer.
        """
        current = self.misses[0] if self.misses else self.best
        cap, rise = current.largest, self.settings.first_rise
        while current.cut > self.budget and not self.refiner.options.monitor.stopped:
            cap, rise = max(self.aimed(cap, current.cut, self.budget), math.ceil(cap * (1 + rise))), 2 * rise
            if cap >= self.best.largest:
                if self.best.cut == 0:  # A cheaper cut is of another kind, such as that of a single leaf.
                    self.offer(self.refiner.wide_round(self.best, self.clamped(cap), self.work))
                return
            current = self.offer(self.refiner.wide_round(current, cap, self.work))

    def cheapen(self) -> None:
        """Spend the last of the work on reaching the best LCC with a smaller cut."""
        end = min(1.0, self.meter.spent + 1 - self.settings.cheapen_share)
        while self.best.cut > 0 and self.meter.spent < end:
            self.incumbents.report(self.index, self.meter.spent)
            self.incumbents.offer(self.refiner.narrow_round(self.best, self.best.largest, self.work))

    def running(self) -> bool:
        self.incumbents.report(self.index, self.meter.spent)
        return self.best.largest > self.floor and self.meter.spent < self.settings.cheapen_share

    def clamped(self, cap: int) -> int:
        return max(self.floor, min(cap, self.best.largest - 1))

    def aimed(self, cap: int, cut: int, wanted: float) -> int:
        """The cap at which what cuts `cut` under `cap` should cut `wanted`."""
        return rescaled(cap, (wanted + 0.5) / (cut + 0.5), self.incumbents.whole_size, self.refiner.slope(cap))

    def predicted_lcc(self, found: Found, cap: int | None = None) -> int:
        """The LCC at which `found`, which keeps to its own LCC or nearly to `cap`, should meet the budget."""
        return self.aimed(cap or found.largest, found.cut, self.budget)

    def saving(self, until: float) -> float:
        """What rounds are expected to take off the cut, from now `until` that share of the work is spent."""
        now = max(self.meter.spent, self.settings.margin_shares[0])
        return self.budget * self.settings.margin * max(0.0, 1 / now - 1 / until)

    def _carries(self, found: Found, cap: int) -> bool:
        """Whether `found` is near enough to `cap` for annealing to keep its layout."""
        return cap / self.settings.carry_ratio <= found.largest <= cap * self.settings.carry_ratio + 1
