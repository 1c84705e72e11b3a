"""What a page is about. Every page is a `Question`: lines on a chart, with answers on one network at stops along them.

A single answer is one line with one stop, and then the page has no chart. The script knows nothing else, so a new kind
of page is one more function here.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.present.files.fields import spared_field
from planar_bench.present.words import hardening as defence
from planar_bench.present.words import wording
from planar_bench.present.words.orders import best_order, describe_orders, order_caveats, order_headline
from planar_bench.present.words.summary import describe_result
from planar_bench.present.words.text import amount, counted
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.hardening import Hardening
from planar_bench.problem.orders import Order
from planar_bench.problem.result import GIVEN, Result
from planar_bench.problem.units import in_user_units

# Each stop along an order recounts the network. All stops together visit about this many nodes and links.
ORDER_WORK = 1_500_000
# The fewest and the most stops along an order.
ORDER_STOPS = (8, 300)
# A chart is a few hundred pixels wide.
CHART_POINTS = 600
# As shares of the network: an order's page opens where this much is left in one piece, and its axis ends at that much.
OPENING_SHARE, CLOSING_SHARE = 0.1, 0.01


class Column(NamedTuple):
    """A number for each row of a list. `field` is its name in CSV, and without a `title` it is only there."""

    title: str | None
    field: str
    values: NDArray[np.number]


class Listing(NamedTuple):
    """Links or nodes in the order of their list, each with a rank, a cost and a value of the objective."""

    rows: Ints
    rank: Column
    cost: Column
    value: Column
    hint: str


class Stop(NamedTuple):
    """An answer at `x` on the chart. `label` stands beside the slider, and `remarks` under the headline."""

    x: float
    result: Result
    label: str
    headline: str
    remarks: list[str]
    figures: list[tuple[str, str]]
    removed: Listing
    hardened: Listing | None = None


class Line(NamedTuple):
    """What the menu offers. `points` has a row of x and y for each corner of the line, and `stops` ascend in x."""

    name: str
    points: NDArray[np.number]
    stops: list[Stop]


class Question(NamedTuple):
    """All that one page shows.

    Attributes
    ----------
    summary : what a reader without JavaScript gets
    axis, caption : the title of the chart's x, and a sentence under the slider
    opening : the index of the line that the page opens at, and the x
    reach : where the axis breaks off, if nothing of note happens from there to its end
    """

    lines: list[Line]
    summary: str
    axis: str
    caption: str
    opening: tuple[int, float]
    reach: float | None = None

    def opening_stop(self, line: Line) -> int:
        """The index of the stop on `line` that is nearest to where the page opens."""
        return int(np.argmin([abs(stop.x - self.opening[1]) for stop in line.stops]))

    @property
    def stops(self) -> list[Stop]:
        return [stop for line in self.lines for stop in line.stops]

    @property
    def graph(self) -> Graph:
        return self.lines[0].stops[0].result.graph


def of_curves(curves: Mapping[str, Sequence[Result]]) -> Question:
    """A line for each method, with a stop at each budget."""
    lines = []
    for method, results in curves.items():
        by_budget = sorted({result.budget: result for result in results}.items())
        lines.append(_line(method, [_stop(budget, one, f"Budget {amount(budget)}") for budget, one in by_budget]))
    if len({tuple(stop.x for stop in line.stops) for line in lines}) != 1 or not lines[0].stops:
        raise InputError("a page needs results, and for the same budgets from every method.")
    last = lines[0].stops[-1]
    caption = "Only the budgets at the dots were tried. The line between them is a guide to the eye."
    axis = f"budget ({_spent_in(last.result.graph)})"
    return Question(lines, describe_result(last.result), axis, caption * (len(lines[0].stops) > 1), (0, last.x))


def of_orders(orders: Mapping[str, Order]) -> Question:
    """A line for each method, with a stop at every step, or at as many as are worth their time."""
    if not orders:
        raise InputError("a page needs an order.")
    best = best_order(orders)
    graph = best.graph
    most = int(np.clip(ORDER_WORK // ((graph.n + graph.m) * len(orders)), *ORDER_STOPS))
    reach = max(order.spent[_step_at(order, CLOSING_SHARE)] for order in orders.values())
    if is_whole := len(best.indices) < most:
        reach = best.spent[-1]
    lines = []
    for method, order in orders.items():
        remarks = [order_headline(order), *order_caveats(order)]
        stops = [_order_stop(order, step, remarks) for step in _telling_steps(order, reach, most).tolist()]
        steps = _telling_steps(order, reach, CHART_POINTS)
        points = order.spent[steps] / graph.cost_scale, order.largest[steps] / graph.weight_scale
        lines.append(Line(_named(method), np.column_stack(points), stops))
    return Question(
        lines,
        describe_orders(orders),
        f"{_spent_in(graph)} removed",
        "The slider stops at " + ("every step." if is_whole else "a sample of the steps, most where the line falls."),
        (list(orders.values()).index(best), best.spent[_step_at(best, OPENING_SHARE)] / graph.cost_scale),
        reach / graph.cost_scale if 0 < reach < 0.8 * best.spent[-1] else None,
    )


def of_hardening(hardening: Hardening) -> Question:
    """One line, with the worst attack before any hardening and after each step of it."""
    attacks, graph = [hardening.before, *(step.attack for step in hardening.steps)], hardening.graph
    stops, before = [], ("Before hardening", amount(hardening.before.value))
    for count, attack in enumerate(attacks):
        label = f"After hardening {counted(count, graph.kind.noun)}" if count else "Before hardening"
        stop = _stop(count, attack, label)
        headline, remarks = f"{label}: {stop.headline[0].lower()}{stop.headline[1:]}", stop.remarks
        if attack is hardening.after:
            headline, remarks = defence.headline(hardening), defence.guarantee(hardening)
        figures = [*_asked(attack), *_figures(attack, before)]
        hardened = _hardened(hardening, count)
        stops.append(stop._replace(headline=headline, remarks=remarks, figures=figures, hardened=hardened))
    return Question(
        [_line(hardening.after.method, stops)],
        defence.describe_hardening(hardening),
        f"{graph.remove} hardened",
        "Each step shows the worst attack found. Stopping early may not be the best use of a smaller allowance.",
        (0, stops[-1].x),
    )


def cost_name(graph: Graph) -> str:
    """The column of costs."""
    return str(graph.meta.get("cost_column", "cost"))


def _spent_in(graph: Graph) -> str:
    return cost_name(graph) if "costs" in graph.features else graph.remove


def _named(method: str) -> str:
    return "as given" if method == GIVEN else method


def _line(method: str, stops: list[Stop]) -> Line:
    return Line(_named(method), np.array([(stop.x, stop.result.value) for stop in stops]), stops)


def _stop(x: float, result: Result, label: str) -> Stop:
    """An answer, with what it removes ranked by the value if spared. Equal values share a rank."""
    graph, (rows, values), words = result.graph, result.ranking, result.graph.objective.words
    harm, sparing = graph.objective.harm(values), wording.SPARING.replace("`harden`", "The harden command")
    removed = Listing(
        rows,
        Column("Rank", "rank", harm.searchsorted(harm) + 1),
        _costs(graph, rows),
        Column(f"{words.short} if spared", spared_field(result), values),
        f"Ranked by {words.subject} if that {graph.kind.noun} alone were spared. {sparing}",
    )
    figures = [*_asked(result), *_figures(result)]
    return Stop(x, result, label, wording.headline(result), list(wording.guarantee(result)), figures, removed)


def _order_stop(order: Order, step: int, remarks: list[str]) -> Stop:
    result, graph, rows = order.at(step), order.graph, order.indices[:step]
    words, values = graph.objective.words, in_user_units(order.largest[1 : step + 1], graph.weight_scale)
    removed = Listing(
        rows,
        Column("Step", "step", np.arange(step) + 1),
        _costs(graph, rows),
        Column(f"{words.short} after", result.objective, values),
        f"In the order of removal, each with {words.subject} just after it.",
    )
    label = f"Step {step:,} of {len(order.indices):,}"
    return Stop(result.cost, result, label, wording.headline(result), remarks, list(_figures(result)), removed)


def _hardened(hardening: Hardening, count: int) -> Listing:
    steps, words = hardening.steps[:count], hardening.graph.objective.words
    priced = any(step.cost != 1 for step in hardening.steps)
    return Listing(
        hardening.indices[:count],
        Column("Step", "step", np.arange(count) + 1),
        Column("Cost" if priced else None, "cost", np.array([step.cost for step in steps])),
        Column(f"{words.short} after", hardening.before.objective, np.array([step.attack.value for step in steps])),
        f"What to protect, with {words.subject} after the worst attack found at each step.",
    )


def _costs(graph: Graph, rows: Ints) -> Column:
    title = cost_name(graph) if "costs" in graph.features else None
    return Column(title, "cost", in_user_units(graph.costs[rows], graph.cost_scale))


def _step_at(order: Order, share: float) -> int:
    """The first step that leaves no more than this share of the network in one piece, or as little as any step does."""
    return int(np.count_nonzero(order.largest > max(share * order.graph.total_weight, order.largest[-1])))


def _telling_steps(order: Order, reach: int, most: int) -> Ints:
    """All steps, or about `most`: evenly spaced up to the cost `reach`, on each side of large falls, and the last."""
    last = len(order.indices)
    if last < most:
        return np.arange(last + 1)
    even = order.spent.searchsorted(np.linspace(0, reach, most // 2))
    falls = (-order.largest).searchsorted(-np.linspace(order.largest[0], order.largest[-1], most // 4, endpoint=False))
    steps = np.r_[even, falls, falls - 1, _step_at(order, OPENING_SHARE)].clip(0)
    return np.union1d(steps[order.spent[steps] <= reach], [last])


def _asked(result: Result) -> Iterator[tuple[str, str]]:
    if result.target is not None:
        yield f"Target {result.graph.objective.words.short}", amount(result.target)
    elif result.method != GIVEN:
        yield "Budget", amount(result.budget)


def _figures(result: Result, before: tuple[str, str] | None = None) -> Iterator[tuple[str, str]]:
    graph = result.graph
    yield f"{graph.remove.title()} removed", f"{len(result.indices):,}"
    if "costs" in graph.features:
        yield "Cost", amount(result.cost)
    yield graph.objective.words.title, amount(result.value)
    yield before or ("Before", amount(result.before))
    if result.bound is not None:
        # A bound is not rounded, as that could make it untrue, unless it is the value beside it.
        bound = amount(result.value) if result.optimal else f"{result.bound:,}"
        yield graph.objective.bound_name.replace("_", " ").capitalize(), bound
    apart = graph.counts["components"]
    yield "Pieces" + f" ({apart:,} before)" * (apart > 1), f"{result.components:,}"
