"""The best defence against the known attacks alone.

A defence that holds every known attack below some harm must protect an item of each attack that reaches it. So the
search branches on the items of one such attack, and lowers the harm to beat whenever it finds a better defence.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from planar_bench.hardening.threats import Items, Threat, Threats

# Work counts the known attacks that are looked at. A branch, and the scoring of a removal, count as this many.
BRANCH_WORK, RECOUNT_WORK = 20, 200


class Cover(NamedTuple):
    """The best `defence` found, if any beat the ceiling, and its `harm`. If `complete`, none has less."""

    defence: Items | None
    harm: int
    complete: bool
    work: int


class _Branch(NamedTuple):
    """`threats` are those left before the `newest` items joined the `defence`. `barred` ones were tried earlier."""

    defence: Items
    newest: Items
    barred: Items
    allowance: int
    threats: list[Threat]


def best_cover(
    threats: Threats,
    costs: Sequence[int],
    allowance: int,
    floor: int,
    ceiling: int,
    goes_on: Callable[[int, bool], bool],
) -> Cover:
    """Look for a defence within `allowance` whose harm is below `ceiling`. None is below `floor`.

    At each dead end, `goes_on` is given the work done, and whether a defence has been found.
    """
    best, work = None, 0
    stack = [_Branch(Items(), Items(), Items(), allowance, threats.known)]
    while stack and ceiling > floor:
        branch, recounts = stack.pop(), threats.recounts
        # The attacks that the newest item leaves whole often show a dead end, and need no recount.
        left = [threat for threat in branch.threats if branch.newest.isdisjoint(threat.items)]
        choices = _choices(branch, left, costs, ceiling)
        if choices is not None:
            left += [threats.scored(items - branch.newest) for _, items in branch.threats if branch.newest & items]
            left = [threat for threat in left if threat.harm > floor]
            if (harm := max([floor, *(threat.harm for threat in left)])) < ceiling:
                best, ceiling = branch.defence, harm
            choices = _choices(branch, left, costs, ceiling)
        work += BRANCH_WORK + len(branch.threats) + RECOUNT_WORK * (threats.recounts - recounts)
        if choices:
            stack += reversed(_children(branch, left, choices, costs))
        elif stack and not goes_on(work, best is not None):
            break
    return Cover(best, ceiling, not stack or ceiling <= floor, work)


def _choices(branch: _Branch, threats: list[Threat], costs: Sequence[int], ceiling: int) -> list[list[int]] | None:
    """For each attack that reaches `ceiling`, the items that could be protected, the shortest list first.

    It is None if attacks without a common item already need more than the allowance.
    """
    choices = [
        [item for item in items - branch.barred if costs[item] <= branch.allowance]
        for harm, items in threats
        if harm >= ceiling
    ]
    choices.sort(key=len)
    needed, used = 0, set[int]()
    for items in choices:
        if used.isdisjoint(items):
            needed += min((costs[item] for item in items), default=branch.allowance + 1)
            used.update(items)
    return choices if needed <= branch.allowance else None


def _children(branch: _Branch, left: list[Threat], choices: list[list[int]], costs: Sequence[int]) -> list[_Branch]:
    """A branch for each way to weaken one attack. Those come first that weaken the most attacks for their cost."""
    uses = Counter(item for items in choices for item in items)
    order = sorted(choices[0], key=lambda item: (costs[item] / uses[item], item))
    return [
        _Branch(
            branch.defence | {item},
            Items([item]),
            branch.barred.union(order[:at]),
            branch.allowance - costs[item],
            left,
        )
        for at, item in enumerate(order)
    ]
