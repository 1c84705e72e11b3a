"""What a case asks: the best removal within a budget, the cheapest one that meets a cap, or a whole order.

A question knows how a method is called, what an answer is worth, and how it is stored. Values are whole numbers, in
the graph's integer units.
"""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.benchmark.stored import pack, pack_order, unpack, unpack_order
from planar_bench.errors import PlanarBenchError
from planar_bench.io.removals import matched, ordered
from planar_bench.methods import Method
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.objectives import LCC, Objective
from planar_bench.problem.orders import score_order
from planar_bench.problem.removal import Removal, as_removal
from planar_bench.problem.result import score

Function = Callable[..., Any]


class Question(ABC):
    """The base of `Budget`, `Cap` and `WholeOrder`.

    Attributes
    ----------
    label : the end of a case's name
    given : the number that an entrant is told, under its name
    key, measure : the value's name in JSON, and in sentences
    failure : what a failed case counts as
    maximised : whether a larger value is better
    """

    label: str
    given: dict[str, int]
    key: str
    measure: str
    failure: str
    maximised = False

    @abstractmethod
    def function_of(self, method: Method) -> str | None:
        """The function of a built-in method that answers this, if it has one."""

    @abstractmethod
    def ask(self, function: Function, graph: Graph, options: Options) -> Any:
        """What `function` answers."""

    @abstractmethod
    def value(self, graph: Graph, indices: Ints, who: str) -> int:
        """Recount an answer. One that breaks the rules is refused."""

    @abstractmethod
    def failed_value(self, graph: Graph) -> int:
        """The value of `failure`. No answer is worse."""

    def plain_bound(self, graph: Graph) -> int:
        """A value that plainly no answer can beat."""
        return 0

    def for_warming_up(self, graph: Graph) -> "Question":
        """The same kind of question for a small `graph`."""
        return self

    def pack(self, indices: Ints) -> str:
        return pack(indices)

    def unpack(self, text: str) -> Ints:
        return unpack(text)

    def read(self, graph: Graph, path: Path) -> Ints:
        """The answer in a program's file."""
        return matched(graph, path)


@dataclass(frozen=True)
class Budget(Question):
    budget: int
    objective: Objective = LCC

    failure = "removing nothing"
    label = property(lambda self: f"b{self.budget}")
    given = property(lambda self: {"budget": self.budget})
    key = property(lambda self: self.objective.name)
    measure = property(lambda self: self.objective.words.short)
    maximised = property(lambda self: self.objective.maximised)

    def function_of(self, method: Method) -> str:
        return method.solve

    def ask(self, function: Function, graph: Graph, options: Options) -> Any:
        return function(graph, min(self.budget, graph.total_cost), options)

    def value(self, graph: Graph, indices: Ints, who: str) -> int:
        return graph.objective.value(graph, score(graph, Removal(indices), self.budget, who).labels)

    def failed_value(self, graph: Graph) -> int:
        return graph.value(())

    def plain_bound(self, graph: Graph) -> int:
        return graph.value(np.flatnonzero(~graph.protected))

    def for_warming_up(self, graph: Graph) -> Question:
        return replace(self, budget=graph.total_cost * 3 // 10)


@dataclass(frozen=True)
class Cap(Question):
    cap: int

    key, measure, failure = "cost", "cost", "removing everything"
    label = property(lambda self: f"c{self.cap}")
    given = property(lambda self: {"cap": self.cap})

    def function_of(self, method: Method) -> str:
        return method.reach or method.solve

    def ask(self, function: Function, graph: Graph, options: Options) -> Any:
        """A function whose second parameter is called `budget` is given budgets, in a search for the least."""
        if list(inspect.signature(function).parameters)[1:2] == ["budget"]:
            with options.monitor.compiling():
                from planar_bench.api.solving import bisect_budget  # It loads Numba, which most workers can do without.

            return bisect_budget(lambda budget: as_removal(function(graph, budget, options)), graph, self.cap)
        return function(graph, min(self.cap, graph.total_weight), options)

    def value(self, graph: Graph, indices: Ints, who: str) -> int:
        removed = score(graph, Removal(indices), graph.total_cost, who).indices
        if (left := graph.value(removed)) > self.cap:
            raise PlanarBenchError(f"method {who} left a component of size {left}, above the cap of {self.cap}.")
        return int(graph.costs[removed].sum())

    def failed_value(self, graph: Graph) -> int:
        return graph.total_cost

    def for_warming_up(self, graph: Graph) -> Question:
        return Cap(graph.total_weight // 4)


@dataclass(frozen=True)
class WholeOrder(Question):
    """Its value is `Order.total`: the area under the curve, before that is scaled to lie between 0 and 1."""

    label, key, measure, failure = "order", "total", "area", "a curve that never falls"
    given = property(lambda self: {})

    def function_of(self, method: Method) -> str | None:
        return method.order

    def ask(self, function: Function, graph: Graph, options: Options) -> Any:
        """A function that was written for budgets is given all that there is to spend."""
        takes_budget = list(inspect.signature(function).parameters)[1:2] == ["budget"]
        return function(graph, *[graph.total_cost] * takes_budget, options)

    def value(self, graph: Graph, indices: Ints, who: str) -> int:
        return score_order(graph, Removal(indices), who).total

    def failed_value(self, graph: Graph) -> int:
        return graph.total_cost * graph.value(())

    def pack(self, indices: Ints) -> str:
        return pack_order(indices)

    def unpack(self, text: str) -> Ints:
        return unpack_order(text)

    def read(self, graph: Graph, path: Path) -> Ints:
        return ordered(graph, path)


def question_of(budget: int | None, cap: int | None, objective: Objective = LCC) -> Question:
    """With neither a budget nor a cap, the question is a whole order."""
    if budget is not None:
        return Budget(budget, objective)
    return WholeOrder() if cap is None else Cap(cap)


def ratio(value: int, best: int, maximised: bool = False) -> float:
    """How many times worse `value` is than `best`. Where one of them is 0, both are raised by 1."""
    worse, better = (best, value) if maximised else (value, best)
    return worse / better if min(value, best) else (worse + 1) / (better + 1)
