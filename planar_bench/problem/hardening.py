"""What to protect, with the worst attack before and after."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import RESULT_FORMAT, Result


class Step(NamedTuple):
    """One more protection, in the user's own units.

    Attributes
    ----------
    row : the index of the link or node that is protected now
    cost : of protecting it
    attack : the worst attack found once it and those of the earlier steps are protected
    """

    row: int
    cost: int | float
    attack: Result


@dataclass(frozen=True, eq=False, repr=False)
class Hardening:
    """The links or nodes to protect so that the worst attack that remains does least.

    Attributes
    ----------
    before : the worst attack found with nothing more protected than the input says
    steps : the protections, each with the worst attack after it. The whole is chosen together, and then put in the
        order in which each step buys most. So the first steps need not be the best choice for a smaller allowance.
    protect, cost : what the protections were allowed to cost, and what they do cost
    best_possible : whatever is protected within `protect`, some attack reaches this value of the objective
    seconds : the search alone, without reading and compiling
    details : facts about the search, as plain JSON values. `attacks` counts its solves, and `stopped` names
        what ended it early, if anything did: "effort", "time limit" or "interrupt".
    """

    before: Result
    steps: tuple[Step, ...]
    protect: int | float
    cost: int | float
    best_possible: int | float
    seconds: float
    details: Mapping[str, Any]

    def __repr__(self) -> str:
        name = self.before.objective
        return f"Hardening({len(self.steps)} hardened, {name} {self.before.value} before and {self.after.value} after)"

    @property
    def graph(self) -> Graph:
        """The input. In `after.graph`, what is hardened counts as protected."""
        return self.before.graph

    @property
    def after(self) -> Result:
        """The worst attack found once all of `hardened` is protected."""
        return self.steps[-1].attack if self.steps else self.before

    @property
    def indices(self) -> Ints:
        """The indices of the hardened links or nodes, in the order of `steps`."""
        return np.array([step.row for step in self.steps], np.int64)

    @property
    def hardened(self) -> list[Hashable] | list[tuple[Hashable, Hashable]]:
        """What to protect, in the order of `steps`: links as pairs of the input's own node ids, or nodes as ids."""
        return self.graph.kind.named(self.graph, self.indices)

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no attack is worse than `after`, and that no other choice leaves a milder one."""
        return self.after.optimal and self.best_possible == self.after.value

    def summary(self, verbose: bool = False) -> str:
        """The answer in words, as `harden` prints it. `verbose` adds facts about the search."""
        from planar_bench.present.words.hardening import describe_hardening

        return describe_hardening(self, verbose, "to_dict()")

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. An entry of `hardened` has the worst attack's value after its step."""
        name, identities = self.before.objective, self.graph.kind.identities(self.graph, self.indices)
        return {
            "format": RESULT_FORMAT,
            "objective": name,
            **{key: getattr(self, key) for key in ("protect", "cost", "best_possible", "optimal", "seconds")},
            "details": dict(self.details),
            "hardened": [
                {**identity, "cost": step.cost, name: step.attack.value}
                for identity, step in zip(identities, self.steps, strict=True)
            ],
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
        }
