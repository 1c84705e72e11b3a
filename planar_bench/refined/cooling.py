"""What annealing links and annealing nodes share: the falling temperature, and the rising price of excess weight.

Idea: the cap is soft. A part may be too heavy, and pays for its excess at a price of its own. That price rises while
the part is too heavy and falls while it is not, which pushes excess along chains of full parts to one with room.
Invariant: after each sweep, no part's price is below a least price, which grows as the temperature falls.
Source: simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with an adaptive penalty for each constraint.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free
from planar_bench.refined.network import Floats
from planar_bench.refined.recipe import Schedule

# Above any cut, and far from overflow.
MAX_PRICE = 1e30


class Climate(NamedTuple):
    """The cap, temperature and prices at one step of the schedule."""

    cap: int
    temperature: float
    least_price: float
    price_rise: float
    price_fall: float
    convexity: float  # per unit of weight


@allocation_free
def climate_at(
    schedule: Schedule, share: float, squeeze: float, cap: int, hot: float, cold: float, cost: float, price: float
) -> Climate:
    """The climate once `share` of the way from `hot` to `cold` is done, in units of `cost` and `price`.

    Past the end of the schedule, `squeeze` is above 1 and makes it colder and dearer still.
    """
    dearer = (schedule.last_price / schedule.first_price) ** share
    return Climate(
        cap=cap,
        temperature=cost * hot * (cold / hot) ** share / squeeze,
        least_price=price * schedule.first_price * dearer * squeeze,
        price_rise=1 + schedule.price_step,
        price_fall=1 - schedule.price_step * schedule.last_fall**share,
        convexity=schedule.convexity / max(cap, 1),
    )


@allocation_free
def reprice(size: NDArray[np.int64], price: Floats, parts: int, climate: Climate) -> bool:
    """Update each part's price. Returns whether all parts are within the cap."""
    within = True
    for part in range(parts):
        heavy = size[part] > climate.cap
        changed = price[part] * (climate.price_rise if heavy else climate.price_fall)
        price[part] = min(max(changed, climate.least_price), MAX_PRICE)
        within &= not heavy
    return within
