"""P(D > weakest Δ) for any continuous distributions, by adaptive Gauss quadrature.

With D written as a function of a standard normal z, the integrand is φ(z) times the probability
that some member fails at that damage. Panels start at the members' quantiles and at the ends of
their supports, so no step or kink hides inside one, and are halved until they agree.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, InputError, warn
from fatiguekit.numerics.batch import Batch

Group = tuple[Batch, Array]
"""The critical damage of one sort of member, and how many of them there are."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_EDGES = np.array([-8.5, -4, -2, 0, 2, 4, 6, 8, 11, 15, 20, 28, 38])
_MEMBER_LEVELS = special.log_ndtr(-np.array([-np.inf, -12, -7, -4, -2, 0, 2, 4, 7, np.inf]))
_TOLERANCE = 1e-12
_MOST_HALVINGS = 45
_MOST_PANELS = 2000
_MOST_EDGES = 80


def integrate(damage: Batch, groups: list[Group]) -> Array:
    size, groups = damage.parameters[0].size, _stacked(groups)
    edges = _edges(damage, groups)
    low: Array = edges[:, :-1].ravel()
    high: Array = edges[:, 1:].ravel()
    case: NDArray[np.intp] = np.repeat(np.arange(size), edges.shape[1] - 1)
    wide = high > low
    low, high, case = low[wide], high[wide], case[wide]
    estimate = _gauss(damage, groups, low, high, case)
    total, doubt = np.zeros(size), np.zeros(size)
    for halvings in range(_MOST_HALVINGS + 1):
        middle = (low + high) / 2
        low, high, both = np.append(low, middle), np.append(middle, high), np.tile(case, 2)
        halves = _gauss(damage, groups, low, high, both)
        better = halves.reshape(2, -1).sum(axis=0)
        error = np.abs(better - estimate)
        done = error <= _TOLERANCE * (total + np.bincount(case, better, size))[case] + 1e-305
        done |= (np.bincount(case)[case] > _MOST_PANELS) | (halvings == _MOST_HALVINGS)
        total += np.bincount(case[done], better[done], size)
        doubt += np.bincount(case[done], error[done], size)
        if done.all():
            break
        again = np.tile(~done, 2)
        low, high, case, estimate = low[again], high[again], both[again], halves[again]
    if np.any(doubt > 1e-8 * np.maximum(total, 1e-15)):
        worst = np.max(doubt / np.maximum(total, 1e-15))
        warn(ConvergenceWarning, f"The failure probability has a relative error near {worst:.0e}.")
    return total


def _stacked(groups: list[Group]) -> list[Group]:
    """Sorts of one family as one group, with a column for each. A few hundred go at a time."""
    by_family: dict[object, list[Group]] = {}
    for group in groups:
        family = group[0].family
        is_scipys = type(getattr(stats, family.name, None)) is type(family)
        by_family.setdefault(family.name if is_scipys else id(family), []).append(group)
    stacked = []
    for alike in by_family.values():
        for lot in (alike[start : start + 200] for start in range(0, len(alike), 200)):
            columns = zip(*((*batch.parameters, count) for batch, count in lot), strict=True)
            *parameters, counts = map(np.column_stack, columns)
            stacked.append((Batch(lot[0][0].family, tuple(parameters)), counts))
    return stacked


def _edges(damage: Batch, groups: list[Group]) -> Array:
    size, found = damage.parameters[0].size, []
    for critical, count in groups:
        log_survival = _MEMBER_LEVELS / count[..., None]
        x = critical.take(np.s_[..., None]).quantile(-np.expm1(log_survival), np.exp(log_survival))
        below, above = (
            damage.take(np.s_[:, None]).call(side, x.reshape(size, -1)) for side in ("cdf", "sf")
        )
        z = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
        found.append(np.clip(np.nan_to_num(z), _EDGES[0], _EDGES[-1]))
    edges = np.sort(np.hstack(found), axis=1)
    if edges.shape[1] > _MOST_EDGES:
        # Of many members the weakest decide, so their edges stay, and the others' are thinned.
        inside = (edges > _EDGES[0]).argmax(axis=1)[:, None]
        ranks = (
            inside
            + np.geomspace(1, edges.shape[1], _MOST_EDGES).astype(int)
            + np.arange(_MOST_EDGES)
            - 1
        )
        edges = np.take_along_axis(edges, np.minimum(ranks, edges.shape[1] - 1), axis=1)
    return np.sort(np.hstack([np.tile(_EDGES, (size, 1)), edges]), axis=1)


def _gauss(
    damage: Batch, groups: list[Group], low: Array, high: Array, case: NDArray[np.intp]
) -> Values:
    stop_if_cancelled()
    half, rows = (high - low) / 2, case[:, None]
    z = (low + half)[:, None] + half[:, None] * _NODES
    x = damage.take(rows).quantile(special.ndtr(z), special.ndtr(-z))
    x[np.isnan(x) & (z > 8)] = np.inf  # some families give no quantile this far out
    log_survival = sum(
        (n[rows] * _log_survival(critical.take(rows), x[..., None])).sum(axis=-1)
        for critical, n in groups
    )
    if np.any(np.isnan(log_survival)):
        raise InputError("damage or critical gives NaN for a probability. Check its parameters.")
    return (-np.expm1(log_survival) * np.exp(-(z**2) / 2)) @ _WEIGHTS * half / np.sqrt(2 * np.pi)


def _log_survival(batch: Batch, x: Array) -> Values:
    """From the cdf, since many families compute `logsf` as log(1 − cdf) and lose the low tail."""
    with np.errstate(divide="ignore"):
        return np.log1p(-np.minimum(batch.call("cdf", x), 1))
