"""Orders in words."""

from collections.abc import Mapping

from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.summary import INDENT, listing, network_fact
from planar_bench.present.words.text import SHOWN, aligned, amount, counted, tabulated
from planar_bench.problem.orders import MILESTONES, Order
from planar_bench.problem.result import GIVEN


def best_order(orders: Mapping[str, Order]) -> Order:
    """The one with the least area, and the first of equals."""
    return min(orders.values(), key=lambda order: order.total)


def order_headline(order: Order) -> str:
    """The scores of an order in a sentence."""
    removing = f"Removing {counted(len(order.indices), order.graph.kind.noun)} in this order"
    area = f"an area of {order.area:.4g} under the LCC curve"
    return f"{removing} gives {area}, and a robustness R of {order.robustness:.4g}."


def order_caveats(order: Order) -> list[str]:
    """What a reader must know before quoting the scores."""
    caveats = ["A smaller area means a stronger attack."]
    if order.method != GIVEN:
        caveats.append("This order is not proved optimal: a better one may exist.")
    if (given := order.details.get("given")) is not None:
        rest = len(order.indices) - given
        caveats.append(f"The order listed {given:,}. The other {rest:,} follow it, in the order of the input.")
    return caveats


def describe_orders(orders: Mapping[str, Order], rest: str = "--out") -> str:
    """The best order's scores and first steps, and a row for each method. `rest` says where the whole order is."""
    best = best_order(orders)
    graph = best.graph
    facts = [network_fact(graph)]
    if best.method != GIVEN:
        facts.append(("Method", f"{best.method}, seed {best.seed}" + ", the best of those below" * (len(orders) > 1)))
    if kept := wording.protection(graph):
        facts.append(("Spared", kept))
    rows = [
        [method, f"{order.area:.4g}", f"{order.robustness:.4g}", *(_cost(order, size) for size in MILESTONES)]
        for method, order in orders.items()
    ]
    scores = tabulated([["Method", "Area", "R", *(f"To {size}" for size in MILESTONES)], *rows], "<>>>>>", INDENT)
    spent = "cost" if "costs" in graph.features else f"number of {graph.remove}"
    sections = [
        "\n".join([order_headline(best), *order_caveats(best)]),
        aligned(facts),
        f"The scores, and the {spent} that brings the LCC down to each share of the network:\n{scores}",
    ]
    if len(best.indices):
        lccs = {"LCC after": [amount(lcc) for lcc in best.lccs[:SHOWN].tolist()]}
        sections.append(f"The first {graph.remove} to go:\n{listing(Names(graph), best.indices, lccs, rest)}")
    return "\n\n".join(sections)


def _cost(order: Order, size: str) -> str:
    return "never" if (cost := order.cost_to_reach(size)) is None else amount(cost)
