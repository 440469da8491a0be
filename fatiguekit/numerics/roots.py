"""The root of a rising function, where no bracket is known beforehand."""

import math
from collections.abc import Callable
from functools import cache

from scipy import optimize


def rising_root(
    function: Callable[[float], float],
    start: float,
    *,
    step: float,
    reach: float,
    tolerance: float,
    lowest: float = -math.inf,
    highest: float = math.inf,
    secant: bool = False,
) -> float:
    """Return where a rising function is zero: widen a bracket from `start`, then solve in it.

    The result is −inf if the function stays above zero, and +inf if it stays below. No point is
    evaluated twice. Negate a falling function.

    Args:
        function: it need only change its sign once, from negative to positive.
        start: a guess at the root.
        step: the distance of the first trial from `start`. Each later one is four times as far.
        reach: the search gives up after a trial this far from `start`, or further.
        tolerance: the absolute error allowed in the root.
        lowest: the search goes no lower than this.
        highest: the search goes no higher than this.
        secant: aim each later trial a little past the secant's root instead. That saves
            evaluations of a function that is nearly straight.
    """
    value = cache(function)
    direction, limit = (-1, lowest) if value(start) > 0 else (1, highest)
    near, distance = start, step
    while direction * (limit - near) > 0:
        far = min(max(start + direction * distance, lowest), highest)
        if direction * value(far) >= 0:
            return float(optimize.brentq(value, near, far, xtol=tolerance))
        if distance >= reach:
            break
        if secant:
            gain = direction * (value(far) - value(near))
            aim = 1.2 * abs(value(far)) * step / gain if gain > 0 else math.inf
            step = min(max(aim, step / 2), 8 * step)
        near, distance = far, distance + step if secant else 4 * distance
    return direction * math.inf
