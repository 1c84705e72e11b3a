"""The demand and supply that an engineering model states for its nodes."""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.records import Records, Service

# A node's id, and what one consumer or source takes from the network there. Supply is negative, and -inf has no limit.
Draw = tuple[Hashable, float]

# Amounts keep the decimals that give the total demand this many digits.
DIGITS = 9


def add_service(records: Records, draws: Iterable[Draw], column: str, unit: str) -> None:
    """Add up `draws` at each node. `column` names the demand. A fault leaves the network usable."""
    index = {name: node for node, name in enumerate(records.ids)}
    demand, supply = np.zeros((2, len(index)))
    try:
        for name, amount in draws:
            if name not in index or not amount < math.inf:
                raise InputError(f"node {name!r} is unknown, or its amount is not a finite number")
            (demand if amount > 0 else supply)[index[name]] += abs(amount)
    except (InputError, ValueError) as error:
        records.notice(f"cannot tell the demand and supply ({error})")
        return
    decimals = DIGITS - math.ceil(math.log10(demand.sum() or 1))
    records.service = Service(demand.round(decimals), supply.round(decimals))
    records.meta.update(demand_column=column, demand_unit=unit)
