"""A fleet whose shares of usage are Dirichlet, as groups from the harshest to the mildest.

A small risk comes from the harsh tail, which a plain sample of aircraft misses. So the draws are
tilted towards harm, and weighted back. The gamma variates behind a Dirichlet tilt exactly.
"""

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.reliability.retirement.lives import damage_per_cycle
from fatiguekit.reliability.retirement.part import Part
from fatiguekit.reliability.retirement.usage import Fleet, Usage

_TILT_DISTANCES = np.arange(1.5, 8, 1.5)
"""How far the tilts move the draws, in standard deviations."""
_GROUP_EDGES = special.ndtr(-np.append([-2, -1.2, -0.6], np.arange(0, 7.3, 0.3)))
_MAX_DRAWS, _MAX_VARIATES = 20_000, 1_000_000


def varying_fleet(part: Part, usage: Usage, concentration: float) -> Fleet:
    """Each aircraft has its own shares. A share ξ has the variance ξ(1 − ξ)/(concentration + 1).

    Aircraft are ranked by the damage that they do to a weak `part`, so the fleet is for that part.

    Args:
        part, usage: the Part and the fleet's mean Usage, in one unit of load.
        concentration: how alike the aircraft are, from 0.5 up; no unit.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> loads = [retirement.NormalLoad(1500, 100), retirement.NormalLoad(400, 40)]
    >>> fleet = varying_fleet(part, Usage(loads, [0.2, 0.8], cycles_per_hour=1000), 50)
    >>> round(float(fleet.shares @ [each.shares[0] for each in fleet.usages]), 2)
    0.2
    """
    total = check.scalar("concentration", check.between("concentration", concentration, 0.5, 1e9))
    shapes, flown = total * usage.shares, usage.shares > 0
    limit = part.endurance_limit
    weak = max(float(limit.ppf(1e-4)), float(limit.median()) / 10)
    harm = damage_per_cycle(part, usage, weak)[flown] / usage.shares[flown]
    if not harm.any():  # no load reaches that part, so the nearest is the harshest
        harm = damage_per_cycle(part, usage, weak / 10)[flown] / usage.shares[flown]
    harm = harm - harm @ usage.shares[flown]
    if harm.max() <= 0 or not np.ptp(harm):
        return Fleet([usage], [1])
    drawn, weights = _tilted_draws(shapes[flown], harm / harm.max())
    order = np.argsort(-(drawn @ harm))
    group = np.searchsorted(_GROUP_EDGES[::-1], np.cumsum(weights[order]) - weights[order] / 2)
    usages, sizes = [], []
    for rows in np.split(order, np.flatnonzero(np.diff(group)) + 1):
        if size := weights[rows].sum():
            shares = np.zeros(flown.size)
            shares[flown] = weights[rows] @ drawn[rows] / size
            usages.append(replace(usage, shares=shares))
            sizes.append(size)
    return Fleet(usages, sizes)


def _tilted_draws(shapes: Array, harm: Array) -> tuple[Array, Array]:
    """Dirichlet shares, a row an aircraft, drawn with a tilt towards `harm`; and their weights."""

    def excess(log_gap: float, distance: float) -> float:
        scale = 1 / (1 + np.expm1(log_gap) * harm)
        return float(shapes @ (scale - 1 - np.log(scale))) - distance**2 / 2

    gaps = [optimize.brentq(excess, -30, 0, (d,)) for d in _TILT_DISTANCES if excess(-30, d) > 0]
    tilts, size = -np.expm1([0, *gaps]), min(_MAX_DRAWS, _MAX_VARIATES // shapes.size)
    rates = 1 - tilts[:, None] * harm
    draw = np.random.default_rng(0).gamma
    gammas = draw(shapes, 1 / rates[:, None], (tilts.size, size, harm.size)).reshape(-1, harm.size)
    gammas = gammas[gammas.sum(axis=1) > 0]
    log_ratio = np.outer(gammas @ harm, tilts) + np.log(rates) @ shapes
    weights = special.softmax(-special.logsumexp(log_ratio, axis=1))
    return gammas / gammas.sum(axis=1, keepdims=True), weights
