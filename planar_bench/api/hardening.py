"""What to protect, so that the worst attack that remains does least."""

from dataclasses import replace
from typing import Any

from planar_bench.api.preparing import prepare
from planar_bench.api.solving import with_bound
from planar_bench.errors import InputError
from planar_bench.hardening import Attacker, Plan, plan_defence
from planar_bench.io import as_graph
from planar_bench.methods import DEFAULT_METHOD, load_function
from planar_bench.monitor import Monitor, Progress
from planar_bench.problem.hardening import Hardening, Step
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import Interrupted, Result
from planar_bench.problem.units import Amount, from_units, parse_amount

# The method with which the search for a defence also goes on until it is proved.
EXHAUSTIVE = "exact"


def harden(
    graph: Any,
    budget: Amount,
    protect: Amount,
    *,
    protect_cost: Any = None,
    method: str = DEFAULT_METHOD,
    bound: bool = False,
    progress: Progress | None = None,
    **settings: Any,
) -> Hardening:
    """Find the links, or with `remove="nodes"` the nodes, to protect against the worst attack within `budget`.

    The attack leaves the smallest LCC, or with `sources` or `supply` the most demand unserved.

    Parameters
    ----------
    graph : as for `dismantle`
    budget : the most that an attack may spend: an amount, or a share of the total cost such as "5%"
    protect : how many links or nodes may be protected, or with `protect_cost` what they may cost. It may be a share.
    protect_cost : the column that gives the cost of protecting each, or a value for each link or node of the graph
    method : what finds the attacks. With "exact", the search goes on until its answer is proved.
    bound : also prove how bad the attacks before and after could be at most
    progress : called with a status and the share of the work done
    **settings : as for `dismantle`. `time_limit` is for the whole search.

    Raises
    ------
    InputError : for a bad graph or option
    Interrupted : on Ctrl-C, once the first attack is known; the best defence so far is the exception's `result`

    Examples
    --------
    >>> harden([(0, 1), (1, 2), (2, 3)], budget=1, protect=1).hardened
    [(1, 2)]
    """
    network, entry, options = prepare(graph, method, progress, settings)
    monitor = options.monitor
    if "protected" not in entry.honours:
        raise InputError(f"method {method} cannot honour protected {network.kind.name}. Use method refined.")
    costs, scale = [1] * len(network.costs), 1
    if protect_cost is not None:
        priced = as_graph(network, cost=protect_cost, decimal=settings.get("decimal"))
        costs, scale = priced.costs.tolist(), priced.cost_scale
    allowed = parse_amount(budget, network.total_cost, network.cost_scale, "budget")
    allowance = parse_amount(protect, sum(costs), scale, "the amount to protect")
    with monitor.compiling():
        attacker = Attacker(network, allowed, method, load_function(entry.solve), options)
    plan = plan_defence(attacker, costs, allowance, exhaustive=method == EXHAUSTIVE)
    attacks = [attacker.result(frozenset(plan.rows[:count])) for count in range(len(plan.rows) + 1)]
    seconds = monitor.seconds
    for end in sorted({0, len(plan.rows)}, reverse=True) if bound else ():
        attacks[end] = _proved(attacks[end], attacker, progress)
    hardening = Hardening(
        before=attacks[0],
        steps=tuple(
            Step(row, from_units(costs[row], scale), attack) for row, attack in zip(plan.rows, attacks[1:], strict=True)
        ),
        protect=from_units(allowance, scale),
        cost=from_units(sum(costs[row] for row in plan.rows), scale),
        best_possible=from_units(network.objective.harm(plan.floor), network.weight_scale),
        seconds=seconds,
        details=_details(attacker, plan, protect_cost is not None),
    )
    if monitor.interrupted:
        raise Interrupted(hardening)
    return hardening


def _proved(attack: Result, attacker: Attacker, progress: Progress | None) -> Result:
    outer = attacker.options.monitor
    if attack.optimal or outer.interrupted:
        return attack
    options = replace(attacker.options, monitor=Monitor(progress))
    proved = with_bound(attack, Removal(attack.indices, attack.details), attacker.budget, options)
    outer.interrupted = options.monitor.interrupted
    return proved


def _details(attacker: Attacker, plan: Plan, priced: bool) -> dict[str, Any]:
    stopped = {} if plan.stopped is None else {"stopped": plan.stopped}
    return {"attacks": attacker.solves, "effort": attacker.options.effort, "protect_is_cost": priced, **stopped}
