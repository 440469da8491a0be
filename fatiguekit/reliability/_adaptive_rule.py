"""P(D > weakest Δ) for any continuous distributions, by adaptive quadrature.

With D written as a function of a standard normal z, the integrand is φ(z) times the probability
that some member fails at that damage. Panels start at the members' quantiles and at the ends of
their supports, so no step or kink hides inside one.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, InputError, warn
from fatiguekit.messages import listing
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.quadrature import normal_expectation

Group = tuple[Batch, Array]
"""The critical damage of one sort of member, and how many of them there are."""

_EDGES = np.array([-8.5, -4, -2, 0, 2, 4, 6, 8, 11, 15, 20, 28, 38])
_MEMBER_LEVELS = special.log_ndtr(-np.array([-np.inf, -12, -7, -4, -2, 0, 2, 4, 7, np.inf]))
_MOST_BREAKS = 80


def integrate(damage: Batch, groups: list[Group]) -> Array:
    """The failure probability of each case. All parameters and counts are flat, one a case."""
    groups = _stack_by_family(groups)

    def any_fails(z: Array, case: NDArray[np.intp]) -> Array:
        x = damage.take(case).quantile(special.ndtr(z), special.ndtr(-z))
        x[np.isnan(x) & (z > 8)] = np.inf  # some families give no quantile this far out
        log_survival = sum(
            (count[case] * _log_survival(critical.take(case), x[..., None])).sum(axis=-1)
            for critical, count in groups
        )
        if np.any(np.isnan(log_survival)):
            raise InputError(
                listing(["damage", "critical"], "or"),
                " gives NaN for a probability. Check its parameters.",
                code="out-of-range",
            )
        return np.asarray(-np.expm1(log_survival))

    breaks = _breaks(damage, groups)
    total, error = normal_expectation(any_fails, _EDGES, breaks, tolerance=1e-11, order=25)
    if (worst := np.max(error / np.maximum(total, 1e-15))) > 1e-8:
        message = f"The failure probability has a relative error near {worst:.0e}."
        warn(ConvergenceWarning, message, code="not-converged")
    return total


def _stack_by_family(groups: list[Group]) -> list[Group]:
    """Join the groups of each family, with a column for each sort and at most 200 columns."""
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


def _breaks(damage: Batch, groups: list[Group]) -> Array:
    """The z at which the damage reaches quantiles of each sort's weakest member, a row a case."""
    size, found = damage.parameters[0].size, []
    for critical, count in groups:
        log_survival = _MEMBER_LEVELS / count[..., None]
        x = critical.take(np.s_[..., None]).quantile(-np.expm1(log_survival), np.exp(log_survival))
        below, above = (
            damage.take(np.s_[:, None]).call(side, x.reshape(size, -1)) for side in ("cdf", "sf")
        )
        z = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
        found.append(np.clip(np.nan_to_num(z), _EDGES[0], _EDGES[-1]))
    breaks = np.sort(np.hstack(found), axis=1)
    if (many := breaks.shape[1]) <= _MOST_BREAKS:
        return breaks
    # Of many members the weakest decide, so their breaks stay, and the others' are thinned.
    first_inside = (breaks > _EDGES[0]).argmax(axis=1)[:, None]
    ranks = np.geomspace(1, many, _MOST_BREAKS).astype(int) + np.arange(_MOST_BREAKS) - 1
    return np.take_along_axis(breaks, np.minimum(first_inside + ranks, many - 1), axis=1)


def _log_survival(batch: Batch, x: Array) -> Values:
    """ln(1 − F), from the cdf: the `logsf` of many families loses the low tail."""
    with np.errstate(divide="ignore"):
        return np.log1p(-np.minimum(batch.call("cdf", x), 1))
