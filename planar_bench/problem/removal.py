"""What a method returns."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False, init=False)
class Removal:
    """A method's answer. A method with nothing to add may return the bare indices instead.

    Attributes
    ----------
    indices : of the links in `graph.edges`, or of the nodes where `graph.remove` is "nodes". `edges` is its older name.
    details : facts about the run, as plain JSON values
    bound : if one was proved, a value of the objective that no removal within the budget can beat, in weight units.
        `lower_bound` is its older name.
    """

    indices: ArrayLike
    details: Mapping[str, Any]
    bound: int | None

    def __init__(
        self,
        indices: ArrayLike = (),
        details: Mapping[str, Any] | None = None,
        bound: int | None = None,
        *,
        edges: ArrayLike | None = None,
        lower_bound: int | None = None,
    ) -> None:
        object.__setattr__(self, "indices", indices if edges is None else edges)
        object.__setattr__(self, "details", details or {})
        object.__setattr__(self, "bound", bound if lower_bound is None else lower_bound)

    edges = property(lambda self: self.indices)
    lower_bound = property(lambda self: self.bound)


def as_removal(answer: Any) -> Removal:
    """Whatever a method returned, as a Removal."""
    if isinstance(answer, Removal):
        return answer
    return Removal(list(answer) if isinstance(answer, Set | Iterator) else answer)
