"""Cracks through a run of inspections."""

import numpy as np

from fatiguekit._checks import Array
from fatiguekit._jit import compiled


@compiled
def inspect(
    remaining: Array,
    speed: Array,
    weight: Array,
    first_miss: Array,
    ages: Array,
    miss: Array,
    low: float,
    high: float,
) -> tuple[Array, Array]:
    """The weight found at each of the `ages`, and each crack's weight that is never found.

    `miss` is the chance of missing a crack, at even steps from `low` to `high` in the logarithm
    of its remaining life. One that is slower still keeps its `first_miss`.
    """
    found, unseen = np.zeros(ages.size), weight.copy()
    scale = (miss.size - 1) / (high - low)
    for i in range(weight.size):
        left = weight[i]
        for k in range(ages.size):
            life = remaining[i] - speed[i] * ages[k]
            if life <= 0 or left < 1e-30:
                break
            place = max((np.log(life) - low) * scale, 0.0)
            chance = first_miss[i]
            if place < miss.size - 1:
                j = int(place)
                chance = miss[j] + (place - j) * (miss[j + 1] - miss[j])
            found[k] += left * (1 - chance)
            left *= chance
        unseen[i] = left
    return found, unseen
