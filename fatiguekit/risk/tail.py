"""Fitting a LifeModel to the shortest of many lives (report, sections 4.2.2 and 4.2.3)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import ConvergenceWarning, InputError, RangeWarning, warn
from fatiguekit.messages import Key
from fatiguekit.risk.life_model import LifeModel

_MOST_POINTS = 20_000


def tail_slope(
    lives: ArrayLike,
    *,
    between: tuple[float, float] = (0.001, 0.01),
    total: int | None = None,
    ranks: ArrayLike | None = None,
) -> float:
    """β: the least-squares slope of ln(−ln(1 − F)) on ln N. See `fit_tail` for the arguments.

    Args:
        lives: simulated lives, in any one unit.
        between: the least and the greatest probability that count, no unit.
        total, ranks: the number of all lives, and the places of those given from 1; no unit.

    >>> import fatiguekit as fk
    >>> lives = fk.weibull(scale=1000, shape=3).ppf(np.arange(1, 201) / 20_000)
    >>> round(tail_slope(lives, total=20_000), 3)
    3.0
    """
    return _slope(*_tail_points(lives, between, total, ranks))


def fit_tail(
    lives: ArrayLike,
    *,
    beta: float | None = None,
    between: tuple[float, float] = (0.001, 0.01),
    total: int | None = None,
    ranks: ArrayLike | None = None,
) -> LifeModel:
    """Fit α and θ by least squares of −ln(1 − F) against α ln(1 + N^β/θ), with F = rank / total.

    Only lives with F `between` the two probabilities count. `lives` may be just the shortest of
    `total` lives, and `ranks` gives their places if some are missing.

    `beta` is the Weibull shape that life would have if nothing were uncertain but the material's
    scatter. α then measures how much wider the tail is than that. Without `beta`, the slope of
    this same tail is taken, and little is left from which to find α.

    Args:
        lives: simulated lives, in any one unit.
        between: the least and the greatest probability that count, no unit.
        total, ranks: the number of all lives, and the places of those given from 1; no unit.
        beta: the Weibull shape, no unit.

    >>> lives = LifeModel(alpha=0.02, beta=3, theta=1e9).b_life(np.arange(1, 201) / 20_000)
    >>> round(fit_tail(lives, beta=3, total=20_000).alpha, 3)
    0.02
    """
    log_life, hazard = _tail_points(lives, between, total, ranks)
    shape = _slope(log_life, hazard) if beta is None else check.one_positive("beta", beta)
    log_power = shape * (log_life - log_life[-1])

    def fitted(log_theta: float) -> tuple[float, Array]:
        """The best α at this θ, by a straight line through the origin, and its hazards."""
        curve = np.logaddexp(0, log_power - log_theta)
        alpha = float(curve @ hazard / (curve @ curve))
        return alpha, alpha * curve

    def misfit(log_theta: float) -> float:
        stop_if_cancelled()
        return float(np.sum((fitted(log_theta)[1] / hazard[-1] - hazard / hazard[-1]) ** 2))

    grid = np.linspace(log_power[0] - 10, 10, 81)
    best = int(np.argmin([misfit(value) for value in grid]))
    around = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    found = optimize.minimize_scalar(misfit, bounds=around, options={"xatol": 1e-10}).x
    alpha, model_hazard = fitted(found)
    log_theta = found + shape * log_life[-1]
    if abs(log_theta) > 690:
        raise InputError(
            "With ",
            Key("beta"),
            f" = {shape:.4g}, theta is out of the range of numbers. Give the lives in a unit that "
            "brings them nearer to 1.",
            code="overflow",
        )
    if found > 3:
        warn(
            ConvergenceWarning,
            f"The tail is no wider than a Weibull of shape {shape:.3g}, so it does not determine "
            "alpha. Its B-lives hold, but assured lives and updates then treat the simulation as "
            "all but certain. Check ",
            Key("beta"),
            ".",
            code="undetermined-alpha",
        )
    if (worst := math.exp(np.max(np.abs(np.log(model_hazard / hazard))))) > 2:
        warn(
            RangeWarning,
            f"The life model with beta = {shape:.3g} misses the tail's failure probabilities by "
            f"up to a factor of {worst:.2g}. Fit a narrower span of probabilities, or check ",
            Key("beta"),
            ".",
            code="poor-fit",
        )
    top = -math.expm1(-hazard[-1])
    return LifeModel(alpha=alpha, beta=shape, theta=math.exp(log_theta), fitted_up_to=top)


def _slope(log_life: Array, hazard: Array) -> float:
    x = log_life - log_life.mean()
    return float(x @ np.log(hazard) / (x @ x))


def _tail_points(
    lives: ArrayLike, between: tuple[float, float], total: int | None, ranks: ArrayLike | None
) -> tuple[Array, Array]:
    """ln N and −ln(1 − F) of the lives to fit. Of very many, evenly spaced ranks are taken."""
    values = check.vector("lives", check.numbers("lives", lives))
    check.require("lives", values, values >= 0, "zero or more")
    span = check.probability("between", between)
    if span.shape != (2,) or span[0] >= span[1]:
        raise InputError(
            Key("between"),
            f" must be two probabilities, the lower first, not {between!r:.60}.",
            code="wrong-shape",
        )
    if ranks is None:
        values, rank = np.sort(values), np.arange(1.0, values.size + 1)
    else:
        rank = check.whole("ranks", ranks)
        check.same_length(lives=values, ranks=rank)
        if total is None or np.any(np.diff(rank) <= 0) or np.any(values[1:] < values[:-1]):
            raise InputError(
                Key("ranks"),
                " need ",
                Key("total"),
                ", and the ranks and their lives must both rise.",
                code="conflicting-keys",
            )
    count = values.size if total is None else check.one_whole("total", total)
    if values.size and count < rank[-1]:
        raise InputError(
            Key("total"),
            f" is {count:,}, but the lives go up to rank {rank[-1]:,.0f}.",
            code="conflicting-keys",
        )
    chosen = np.flatnonzero(
        (rank >= span[0] * count * (1 - 1e-12)) & (rank <= span[1] * count * (1 + 1e-12))
    )
    if chosen.size < 5:
        raise InputError(
            f"Only {chosen.size} of the lives have a failure probability between {span[0]:g} and "
            f"{span[1]:g}, and a fit needs 5. Give more lives, or widen that span.",
            code="too-few-data",
            key="between",
        )
    chosen = chosen[:: math.ceil(chosen.size / _MOST_POINTS)]
    tail = values[chosen]
    if not 0 < tail[0] * (1 + 1e-9) < tail[-1] < math.inf:
        raise InputError(
            f"The lives in the tail run from {tail[0]:g} to {tail[-1]:g}. A fit needs lives that "
            "differ, and are finite and above zero.",
            code="no-solution",
        )
    return np.log(tail), -np.log1p(-rank[chosen] / count)
