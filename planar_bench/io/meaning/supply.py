"""The options `sources` and `supply`, which make unserved demand the objective."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.io.columns import as_text
from planar_bench.io.meaning.values import NodeItems
from planar_bench.io.records import Records
from planar_bench.problem.objectives import LCC

AUTO = "auto"
# The key of `Graph.meta` that keeps a file's own demand and supply, for a later `sources="auto"`.
OWN_SERVICE = "service"
_UNLIMITED = ("inf", "infinity", "unlimited")


def apply_supply(nodes: NodeItems) -> None:
    """Set the records' supply, and under `auto` their demand. Options replace whatever supply a Graph had."""
    records, sources, capacities = nodes.records, nodes.options.sources, nodes.options.supply
    if records.service is not None and OWN_SERVICE not in records.meta:
        demand, supply = records.service
        # JSON has no infinity, so a source without limit has None.
        records.meta[OWN_SERVICE] = [
            demand.tolist(),
            [None if np.isinf(amount) else amount for amount in supply.tolist()],
        ]
        if sources is None and capacities is None and (count := np.count_nonzero(supply)):
            records.notice(f"it has {count:,} source(s). To ask how much demand can be cut off, give --sources auto.")
    if sources is None and capacities is None:
        return
    records.supply, records.objective = None, LCC
    for role in ("sources", "supply"):
        records.meta.pop(f"{role}_column", None)
    if sources is False and capacities is None:
        return
    supply = np.zeros(len(nodes))
    if isinstance(sources, str) and sources == AUTO:
        supply = _own_service(records)
    elif sources is not None and sources is not False:
        supply[nodes.chosen(sources, "sources", "--sources")] = np.inf
    if capacities is not None:
        name, values = nodes.column(capacities, "supply")
        unlimited = [as_text(value).strip().casefold() in _UNLIMITED for value in values]
        amounts = nodes.numbers(name, [None if free else value for value, free in zip(values, unlimited, strict=True)])
        supply = np.where(np.isinf(supply) | unlimited, np.inf, np.nan_to_num(amounts))
    if not supply.any():
        raise InputError(
            "no node is a source, so no demand is served. Check --sources or --supply.", records.links.path
        )
    records.supply = supply


def _own_service(records: Records) -> NDArray[np.float64]:
    """The supply that the input states. Its demand becomes the weights, unless a Graph has its own."""
    if OWN_SERVICE not in records.meta:
        problem = "--sources auto needs the demands and sources of an EPANET, MATPOWER or pandapower network"
        raise InputError(f"{problem}. Give --sources COLUMN=VALUE, or --supply COLUMN.", records.links.path)
    (demand, supply), column = records.meta[OWN_SERVICE], records.meta["demand_column"]
    records.node_data[column] = demand
    if "node_weight_column" not in records.meta and (records.weights is None or (records.weights == 1).all()):
        records.weights, records.meta["node_weight_column"] = np.array(demand), column
    return np.nan_to_num(np.array(supply, float), nan=np.inf)
