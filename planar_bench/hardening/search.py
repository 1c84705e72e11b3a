"""Defender and attacker take turns, until no defence looks better than one that has already been attacked.

The defender chooses the best defence against all attacks found so far, and the attacker solves against it. Known
attacks can only flatter a defence, so the defender's best is a limit on every defence. When a defence that was attacked
meets that limit, and its attack is proved to be the worst, it is optimal.

Reference: G. Brown, M. Carlyle, J. Salmerón and K. Wood, "Defending critical infrastructure", Interfaces 36 (2006).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from planar_bench.hardening.attacker import Attacker
from planar_bench.hardening.covering import best_cover
from planar_bench.hardening.threats import Items


class Work(NamedTuple):
    """How many defences may be attacked, and how many branches the choice of each may take."""

    attacks: float
    branches: float


WORK = {"fast": Work(40, 2_000), "default": Work(200, 10_000), "thorough": Work(1_000, 50_000)}
UNLIMITED = Work(math.inf, math.inf)
# Of a time limit, the share for choosing the defence. The rest is for the attacks that are reported.
CHOOSING_SHARE = 0.6
# Of the time that is left, the share for one attack whose defence may be the answer, and for one that only explores.
SETTLING_SHARE, EXPLORING_SHARE = 0.25, 0.05


class Plan(NamedTuple):
    """The `rows` to protect, in order. No defence has a harm below `floor`. `stopped` names what ended it early."""

    rows: list[int]
    floor: int
    stopped: str | None


def plan_defence(attacker: Attacker, costs: Sequence[int], allowance: int, exhaustive: bool = False) -> Plan:
    """Choose what to protect within `allowance`, and attack each beginning of the plan.

    Effort limits the search unless it is `exhaustive`. Ctrl-C is raised only if it comes before the first attack ends.
    """
    search = _Search(attacker, costs, allowance, UNLIMITED if exhaustive else WORK[attacker.options.effort])
    monitor, rows = attacker.options.monitor, None
    attacker.attack(Items(), SETTLING_SHARE)
    try:
        search.run()
        rows = _in_order(attacker, _without_waste(attacker, search.leader(), costs), costs)
        for count in range(1, len(rows)):
            attacker.attack(Items(rows[:count]), 1 / (len(rows) - count + 1))
    except KeyboardInterrupt:
        monitor.interrupted = True
    if rows is None:
        rows = _in_order(attacker, search.leader(), costs)
    return Plan(rows, search.floor, "interrupt" if monitor.interrupted else search.stopped)


class _Search:
    def __init__(self, attacker: Attacker, costs: Sequence[int], allowance: int, work: Work) -> None:
        self.attacker, self.costs, self.allowance, self.work = attacker, costs, allowance, work
        self.floor = attacker.threats.scored(Items()).harm
        self.stopped: str | None = None

    def leader(self) -> Items:
        """The best of the defences that were attacked, and the cheapest of equals."""
        attacker = self.attacker
        return min(attacker.tried, key=lambda defence: (attacker.harm(defence), sum(self.costs[at] for at in defence)))

    def run(self) -> None:
        attacker = self.attacker
        while not attacker.options.monitor.interrupted:
            leader = self.leader()
            if (rival := self._rival(attacker.harm(leader))) is not None:
                attacker.attack(rival, EXPLORING_SHARE, quickly=True)
            elif leader not in attacker.settled:
                attacker.attack(leader, SETTLING_SHARE)
            else:
                return

    def _rival(self, ceiling: int) -> Items | None:
        """A defence that the known attacks hold below `ceiling`, unless there is none or no more work may be done."""
        if ceiling <= self.floor:
            self.stopped = None
            return None
        if self._is_late() or self.attacker.solves >= self.work.attacks:
            self.stopped = "time limit" if self._is_late() else "effort"
            return None
        cover = best_cover(self.attacker.threats, self.costs, self.allowance, self.floor, ceiling, self._goes_on)
        if cover.complete:
            self.floor = cover.harm
        self.stopped = None if cover.complete else "time limit" if self._is_late() else "effort"
        return cover.defence

    def _goes_on(self, branches: int) -> bool:
        return branches < self.work.branches and not self._is_late()

    def _is_late(self) -> bool:
        options = self.attacker.options
        return options.time_limit is not None and options.monitor.seconds >= CHOOSING_SHARE * options.time_limit


def _without_waste(attacker: Attacker, defence: Items, costs: Sequence[int]) -> Items:
    """Leave out each protection without which the worst attack is no worse, the dearest first."""
    for row in sorted(defence, key=lambda row: (-costs[row], row)):
        fewer = defence - {row}
        if attacker.harm(fewer) <= attacker.harm(defence):
            attacker.attack(fewer, SETTLING_SHARE)
            if fewer in attacker.tried and attacker.harm(fewer) <= attacker.harm(defence):
                defence = fewer
    return defence


def _in_order(attacker: Attacker, defence: Items, costs: Sequence[int]) -> list[int]:
    """Each next protection is the one that lowers the worst known attack most for its cost."""
    rows: list[int] = []
    while rest := defence.difference(rows):
        harm, items = attacker.threats.worst(done := Items(rows))
        falls = {row: harm - attacker.harm(done | {row}) for row in sorted(rest & items or rest)}
        rows.append(max(falls, key=lambda row: falls[row] / costs[row] if costs[row] else math.inf))
    return rows
