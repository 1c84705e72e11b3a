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
    """How many defences may be attacked, and how much work may go into choosing them all."""

    attacks: float
    covering: float


WORK = {"fast": Work(40, 1_000_000), "default": Work(200, 6_000_000), "thorough": Work(1_000, 30_000_000)}
UNLIMITED = Work(math.inf, math.inf)
# The work after which the choice of a defence ends, if it has found one that looks better than the best so far.
RIVAL_WORK = 3_000
# Recombining known attacks counts as this share of an attack.
RECOMBINING_SHARE = 0.25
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
    monitor, rows, late = attacker.options.monitor, None, False
    attacker.attack(Items(), SETTLING_SHARE)
    try:
        search.run()
        late = search.is_late()
        rows = _in_order(attacker, _without_waste(attacker, search.leader(), costs), costs)
        for count in range(1, len(rows)):
            attacker.attack(Items(rows[:count]), 1 / (len(rows) - count + 1))
    except KeyboardInterrupt:
        monitor.interrupted = True
    if rows is None:
        rows = _in_order(attacker, search.leader(), costs)
    unfinished = ("time limit" if late else "effort") if attacker.harm(Items(rows)) > search.floor else None
    return Plan(rows, search.floor, "interrupt" if monitor.interrupted else unfinished)


class _Search:
    def __init__(self, attacker: Attacker, costs: Sequence[int], allowance: int, work: Work) -> None:
        self.attacker, self.costs, self.allowance, self.work = attacker, costs, allowance, work
        self.floor = attacker.threats.scored(Items()).harm
        self._covering_work = 0
        self._harms: dict[Items, int] = {}

    def leader(self) -> Items:
        """The best of the defences that were attacked, and the cheapest of equals."""
        while True:  # Harms only rise as attacks are found, so only the one that seems lowest is brought up to date.
            leader = min(self.attacker.tried, key=self._rank)
            earlier, self._harms[leader] = self._harms.get(leader), self.attacker.harm(leader)
            if earlier == self._harms[leader]:
                return leader

    def run(self) -> None:
        attacker = self.attacker
        while not attacker.options.monitor.interrupted:
            leader = self.leader()
            if (rival := self._rival(ceiling := attacker.harm(leader))) is not None:
                attacker.recombine(rival, EXPLORING_SHARE)
                if attacker.harm(rival) < ceiling:
                    attacker.attack(rival, EXPLORING_SHARE, quickly=True)
            elif leader not in attacker.settled:
                attacker.attack(leader, SETTLING_SHARE)
            else:
                return

    def is_late(self) -> bool:
        options = self.attacker.options
        return options.time_limit is not None and options.monitor.seconds >= CHOOSING_SHARE * options.time_limit

    def _rank(self, defence: Items) -> tuple[int, int]:
        return self._harms.get(defence, self.floor), sum(self.costs[row] for row in defence)

    def _rival(self, ceiling: int) -> Items | None:
        """A defence that the known attacks hold below `ceiling`, unless there is none or no more work may be done."""
        attacks = self.attacker.solves + RECOMBINING_SHARE * self.attacker.recombinations
        if attacks >= self.work.attacks or not self._goes_on(0, False):
            return None
        cover = best_cover(self.attacker.threats, self.costs, self.allowance, self.floor, ceiling, self._goes_on)
        self._covering_work += cover.work
        if cover.complete:
            self.floor = cover.harm
        return cover.defence

    def _goes_on(self, work: int, found: bool) -> bool:
        """Any rival brings a new attack to light, so little work goes into finding a better one."""
        return work < (RIVAL_WORK if found else self.work.covering - self._covering_work) and not self.is_late()


def _without_waste(attacker: Attacker, defence: Items, costs: Sequence[int]) -> Items:
    """Leave out each protection without which the worst attack is no worse, the dearest first."""
    for row in sorted(defence, key=lambda row: (-costs[row], row)):
        fewer = defence - {row}
        if attacker.harm(fewer) <= attacker.harm(defence):
            attacker.attack(fewer, SETTLING_SHARE)
            # An attack that the clock cut short is no evidence that the protection is idle.
            trusted = fewer in attacker.tried and "stopped" not in attacker.tried[fewer].details
            if trusted and attacker.harm(fewer) <= attacker.harm(defence):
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
