"""One region's S-N exponent m, from its tests and constraints (report, 4.1.3.4 to 4.1.3.14).

Throughout, x = ln S and y = ln N, and `where` names the region in messages: "in region 2".
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import stats

from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.messages import Key, Setting, Wording, listing
from fatiguekit.risk.specimens import Region

Variation = Literal["uniform", "normal", "intrinsic", "none"]
_LEAST_EXPONENT = 1e-3
"""The stand-in for an exponent of zero, at which the curve has no coefficient."""


@dataclass(frozen=True)
class ExponentFit:
    """Estimates from the tests alone, with 95 % intervals. `scatter` is the CV of strength."""

    tests: int
    degrees_of_freedom: int
    exponent: float
    exponent_interval: tuple[float, float]
    scatter: float
    scatter_interval: tuple[float, float]
    log_life_variance: float
    moments: tuple[float, float, float]
    """The variance of x, the covariance, and the variance of y."""


@dataclass(frozen=True)
class Exponent:
    """The distribution of m: from `low` to `high`, uniform or a truncated `normal` (mean, sd)."""

    low: float
    high: float
    regression: ExponentFit | None
    normal: tuple[float, float] | None = None

    def quantile(self, share: Array, at_least: Array) -> Array:
        """The values below which `share` of m lies, given that m is `at_least` so large."""
        low = np.minimum(np.maximum(at_least, self.low), self.high)
        values = low + share * (self.high - low)
        if self.normal is not None:
            (mean, sd), free = self.normal, low < self.high
            ends = (low[free] - mean) / sd, (self.high - mean) / sd
            values[free] = stats.truncnorm.ppf(share[free], *ends, loc=mean, scale=sd)
        return np.clip(values, low, self.high)


def fit_exponent(sets: Sequence[tuple[Array, Array]], where: str) -> ExponentFit:
    """Pool sets of (stress, cycles) for one slope, each centred on its own means."""
    logs = [np.log(pair) for pair in sets if pair[0].size]
    tests = sum(pair.shape[1] for pair in logs)
    freedom = tests - len(logs) - 1
    if freedom < 1:
        raise InputError(
            f"There are too few tests {where}: {tests}. A slope needs 3, and one more for each "
            "related set.",
            code="too-few-data",
        )
    x, y = np.concatenate([pair - pair.mean(axis=1, keepdims=True) for pair in logs], axis=1)
    xx, xy, yy = (float(a @ b) / freedom for a, b in ((x, x), (x, y), (y, y)))
    if xx < 1e-24:
        raise InputError(
            f"The tests {where} are all at one level. A slope needs two or more.",
            code="too-few-data",
        )
    if xy >= 0:
        raise InputError(
            f"Life does not fall as the load rises {where}. Check the tests, and that the columns "
            "are in the right order.",
            code="no-solution",
        )
    exponent = -xy / xx
    life_variance = float(np.sum((y + exponent * x) ** 2)) / freedom
    scatter = math.sqrt(float(np.sum((x - xy / yy * y) ** 2)) / freedom)
    if scatter < 1e-9:
        raise InputError(
            f"The tests {where} lie exactly on one line, so they show no scatter. Give measured "
            "lives, not points of a curve.",
            code="no-scatter",
        )
    half = float(stats.t.isf(0.025, freedom)) * math.sqrt(life_variance / (freedom * xx))
    low, high = (scatter * np.sqrt(freedom / stats.chi2.ppf([0.975, 0.025], freedom))).tolist()
    interval = exponent - half, exponent + half
    return ExponentFit(
        tests, freedom, exponent, interval, scatter, (low, high), life_variance, (xx, xy, yy)
    )


def constrain_exponent(
    fit: ExponentFit | None,
    region: Region,
    variation: Variation,
    max_scatter: float | None,
    where: str,
) -> Exponent:
    """Combine a region's tests, if it has any, with the user's range and bound on the scatter."""
    given, normal = region.bounds, variation == "normal"
    if not normal and (region.prior_weight or region.log_life_variance):
        raise InputError(
            f"The exponent {where} has a prior, so set ",
            Setting("variation", "normal"),
            ".",
            code="conflicting-keys",
        )
    if given is None and (fit is None or normal):
        why = "There are no tests" if fit is None else "The exponent is truncated normal"
        raise InputError(
            f"{why} {where}, so give its ",
            Key("exponent"),
            ": one value or a range.",
            code="missing-key",
        )
    if given is not None and given[0] == given[1]:
        ranges: dict[Wording, tuple[float, float]] = {"the given value": given}
    else:
        ranges = {} if given is None else {"the given range": given}
        if fit is not None and not normal:
            ranges["the tests' 95 % interval"] = fit.exponent_interval
        if fit is not None and max_scatter is not None:
            name = "the range that ", Key("max_scatter"), " allows"
            ranges[name] = _range_within_scatter(fit, max_scatter, where)
    low, high = max(r[0] for r in ranges.values()), min(r[1] for r in ranges.values())
    if low > high:
        listed = [(" ", name, f" is {a:.4g} to {b:.4g};") for name, (a, b) in ranges.items()]
        raise InputError(
            (f"No exponent {where} meets every constraint:", listed, " widen one."),
            code="no-solution",
            key="exponent",
        )
    if low <= 0:
        warn(
            DataWarning,
            f"The tests {where} cannot tell the exponent from zero, so the lives mean little. Add "
            "tests at other levels, or give a range for the exponent.",
            code="vague-exponent",
            key="exponent",
        )
    elif fit is not None and not low <= fit.exponent <= high:
        warn(
            DataWarning,
            f"The tests {where} give the exponent {fit.exponent:.4g}, outside the {low:.4g} to "
            f"{high:.4g} that the constraints leave.",
            code="constrained-exponent",
            key="exponent",
        )
    posterior = _posterior(fit, region, where) if normal and low < high else None
    return Exponent(max(low, _LEAST_EXPONENT), max(high, _LEAST_EXPONENT), fit, posterior)


def _range_within_scatter(fit: ExponentFit, bound: float, where: str) -> tuple[float, float]:
    """The m for which the variance of x + y/m is below bound²: a quadratic in 1/m."""
    xx, xy, yy = fit.moments
    if bound <= fit.scatter:
        raise InputError(
            Key("max_scatter"),
            f" is {bound:g}, but no exponent brings the scatter of the tests {where} below "
            f"{fit.scatter:.4g}. Raise it.",
            code="no-solution",
        )
    root = math.sqrt(max(xy * xy - yy * (xx - bound * bound), 0))
    return yy / (root - xy), yy / (-xy - root) if root < -xy else math.inf


def _posterior(fit: ExponentFit | None, region: Region, where: str) -> tuple[float, float]:
    """The mean and deviation of m, from the tests and a conjugate normal prior."""
    spread = 0.0 if fit is None else fit.degrees_of_freedom * fit.moments[0]
    variance = region.log_life_variance or (fit.log_life_variance if fit else None)
    weight = spread + region.prior_weight
    if variance is None or not weight:
        raise InputError(
            f"There are no tests {where}, so a truncated-normal exponent needs ",
            listing(["prior_exponent", "prior_weight", "log_life_variance"]),
            ".",
            code="missing-key",
        )
    prior = (region.prior_exponent or 0) * region.prior_weight
    total = (fit.exponent * spread if fit else 0) + prior
    return total / weight, math.sqrt(variance / weight)


def cap_by_next_region(exponents: Sequence[Exponent], names: Sequence[str]) -> tuple[Exponent, ...]:
    """Lower each upper end to the next region's, so that every draw leaves room for the next."""
    ordered = list(exponents)
    for index in reversed(range(len(ordered) - 1)):
        this, ceiling = ordered[index], ordered[index + 1].high
        if this.low > ceiling:
            raise InputError(
                f"The exponent is at least {this.low:.4g} {names[index]}, but at most "
                f"{ceiling:.4g} {names[index + 1]}. It may not fall as life grows: check the "
                "tests and the ranges.",
                code="no-solution",
            )
        ordered[index] = replace(this, high=min(this.high, ceiling))
    return tuple(ordered)


def ordered_quantiles(exponents: Sequence[Exponent], shares: Array) -> Array:
    """Each region's m at the quantile `shares[draw, region]`, above that of the region before."""
    chosen, previous = np.empty(shares.shape), np.zeros(len(shares))
    for index, exponent in enumerate(exponents):
        chosen[:, index] = previous = exponent.quantile(shares[:, index], previous)
    return chosen
