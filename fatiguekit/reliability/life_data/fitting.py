"""Weibull and log-normal distributions fitted to a sample of lives or of Miner sums."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatiguekit import check, limits
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.display import FAMILY_NAME, Plottable, Row, amount, parameter_columns
from fatiguekit.errors import ConvergenceWarning, DataWarning, InputError, warn
from fatiguekit.messages import Key, Setting, Wording
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.life_data._likelihood import LifeBounds, LifeData
from fatiguekit.reliability.life_data.sample import Sample

_DECISIVE = 2.0
"""A log-likelihood difference below this, a ratio of about 7, is no evidence to choose by."""
_GAPS = np.linspace(0, -9, 28)
"""Trial minima, as ln(1 − minimum / least failure)."""


@dataclass(frozen=True)
class DistributionFit(Plottable):
    """A fitted distribution, with its parameters as `weibull` and `lognormal` take them."""

    family: str
    scale: float
    shape: float
    minimum: float
    log_likelihood: float
    _bounds: LifeBounds | None = field(default=None, repr=False, compare=False)
    sample: Sample = field(default=Sample([]), repr=False, compare=False)

    @property
    def distribution(self) -> Distribution:
        return FAMILIES[self.family](scale=self.scale, shape=self.shape, minimum=self.minimum)

    def life(self, probability: ArrayLike) -> Values:
        """The B-life: the value by which this share has failed.

        Args:
            probability: the share that has failed, no unit. The life is in the sample's unit.

        >>> round(fit_distribution([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080]).life(0.1))
        468
        """
        return check.plain(self.distribution.ppf(check.probability("probability", probability)))

    def life_bounds(
        self, probability: ArrayLike, confidence: float = 0.95
    ) -> tuple[Values, Values]:
        """Two-sided bounds on the B-life. Each alone holds with (1 + confidence)/2.

        Args:
            probability, confidence: from 0 to 1, no unit. The bounds are in the sample's unit.

        >>> fit = fit_distribution([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
        >>> [round(end, -1) for end in fit.life_bounds(0.1)]
        [250.0, 600.0]
        """
        shares = check.probability("probability", probability)
        heights = ERROR_DISTRIBUTIONS[self.family].ppf(shares.ravel())
        level = check.one_probability("confidence", confidence)
        ends = self._require_bounds().log_quantile(heights, level)
        low, high = np.exp(np.minimum(ends, 700)).reshape(2, *shares.shape)
        return check.plain(low), check.plain(high)

    def parameter_bounds(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Two-sided bounds on `scale` and on `shape`.

        Args:
            confidence: of the bounds, from 0 to 1, no unit.

        >>> fit = fit_distribution([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
        >>> [round(end) for end in fit.parameter_bounds()["shape"]]
        [2, 6]
        """
        scale = self.life_bounds(ERROR_DISTRIBUTIONS[self.family].cdf(0), confidence)
        low, high = map(float, self._require_bounds().sigma(confidence))
        shape = (1 / high, 1 / low) if self.family == "weibull" else (low, high)
        return {"scale": scale, "shape": shape}

    def plot(self, probability: float = 0.01, *, label: str = "") -> Any:
        """The sample and the fit on the family's paper, with 95 % bounds, as a HoloViews object.

        Args:
            probability: the share failed that is marked, and that the paper reaches; no unit.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> fit = fit_distribution([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
        >>> fit.plot().get(1).label
        'Weibull fit'
        """
        return self._plot(label, probability)

    def _title(self) -> str:
        return f"Fitted {FAMILY_NAME[self.family]} distribution"

    def _rows(self) -> Iterator[Row]:
        unit, is_weibull = self.sample.unit, self.family == "weibull"
        yield "Scale λ" if is_weibull else "Scale, exp of the mean of ln", amount(self.scale, unit)
        yield "Shape k" if is_weibull else "Shape, the deviation of ln", amount(self.shape)
        if self.minimum:
            yield "Minimum", amount(self.minimum, unit)
        yield "Median", amount(self.life(0.5), unit)
        yield "B1, by which 1 % have failed", amount(self.life(0.01), unit)
        yield "Log-likelihood", amount(self.log_likelihood)

    def _columns(self) -> dict[str, Any]:
        values = {"scale": self.scale, "shape": self.shape, "minimum": self.minimum}
        return parameter_columns(values, self.parameter_bounds() if self._bounds else {}, 0.95)

    def _require_bounds(self) -> LifeBounds:
        if self._bounds is None:
            raise InputError(
                "Only a fit of two parameters has confidence bounds: those that take a fitted "
                "minimum as known are far too narrow. Set ",
                (Setting("parameters", 2), "."),
                code="conflicting-keys",
            )
        return self._bounds


@dataclass(frozen=True)
class FitComparison(Plottable):
    """The fits of both families. `better` names one, or is None when the sample cannot tell."""

    weibull: DistributionFit
    lognormal: DistributionFit
    better: str | None
    statement: str

    def plot(
        self,
        paper: Literal["weibull", "lognormal"] = "weibull",
        probability: float = 0.01,
        *,
        label: str = "",
    ) -> Any:
        """The sample and both fits on probability paper, as a HoloViews object.

        Args:
            paper: the family whose two-parameter distributions are straight lines on it.
            probability: the share failed that is marked, and that the paper reaches; no unit.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> both = compare_distributions([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
        >>> both.plot("lognormal").get(2).label
        'log-normal fit'
        """
        return self._plot(label, paper, probability)

    def _title(self) -> str:
        return "Weibull and log-normal fits"

    def _rows(self) -> Iterator[Row]:
        for fit in (self.weibull, self.lognormal):
            lives = [amount(fit.life(share), fit.sample.unit) for share in (0.5, 0.001)]
            yield f"Median and B0.1, {FAMILY_NAME[fit.family]}", " and ".join(lives)
        yield "Verdict", self.statement

    def _columns(self) -> dict[str, Any]:
        names = "family", "scale", "shape", "minimum", "log_likelihood"
        return {name: [getattr(f, name) for f in (self.weibull, self.lognormal)] for name in names}


def plotting_positions(sample: Sample | ArrayLike) -> tuple[Array, Array]:
    """The failures in order, and the share failed at each, for probability paper.

    The share is Benard's (rank − 0.3)/(n + 0.4), with Johnson's ranks where there are run-outs.
    With failures between inspections the ranks are Turnbull's, one for each inspection.

    Args:
        sample: a Sample or its values: lives in any one unit, or Miner sums.

    >>> lives, shares = plotting_positions([900, 400, 650])
    >>> lives.tolist(), shares.round(3).tolist()
    ([400.0, 650.0, 900.0], [0.206, 0.5, 0.794])
    """
    given = _as_sample(sample)
    if given.between.any():
        times, shares = LifeData.of(given).shares_failed()
        ranks = np.maximum(shares * given.values.size, 0.5)
        return times, (ranks - 0.3) / (given.values.size + 0.4)
    order, size = np.lexsort((given.runout, given.values)), given.values.size
    failed = ~given.runout[order]
    remaining = np.arange(size, 0, -1)[failed]
    ranks = (size + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return given.values[order][failed], (ranks - 0.3) / (size + 0.4)


def fit_distribution(
    sample: Sample | ArrayLike,
    family: Literal["weibull", "lognormal"] = "weibull",
    *,
    method: Literal["likelihood", "paper"] = "likelihood",
    parameters: int = 2,
) -> DistributionFit:
    """Fit by maximum likelihood, or by a least-squares line on probability paper.

    With `parameters=3` a minimum is fitted too, from zero to just below the least failure.

    Args:
        sample: a Sample or its values: lives in any one unit, or Miner sums.
        family: "weibull" or "lognormal".
        method: "likelihood", or "paper" for a line on probability paper.
        parameters: 2, or 3 to fit a minimum too; no unit.

    >>> fit = fit_distribution([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
    >>> round(fit.scale), round(fit.shape, 1)
    (799, 4.2)
    """
    check.choice("family", family, FAMILIES)
    check.choice("method", method, ("likelihood", "paper"))
    if parameters not in (2, 3):
        message = f" must be 2, or 3 to fit a minimum, not {parameters!r:.60}."
        raise InputError(Key("parameters"), message, code="out-of-range")
    given = _as_sample(sample)
    data = LifeData.of(given)
    limits.refuse_above(
        limits.FITTED_VALUES, data.values.size, "Values to fit", "Fit a part of them."
    )
    if reason := _why_unfittable(data, parameters):
        raise InputError(reason, code="too-few-data", key="sample")
    if data.failures < 5 * parameters:
        warn(
            DataWarning,
            f"{data.failures} failures are few for {parameters} parameters: the fit is uncertain, "
            "above all in its tail.",
            code="few-failures",
        )
    first = data.values[~data.runout].min()
    failures, shares = plotting_positions(given) if method == "paper" else (np.empty(0),) * 2
    heights = ERROR_DISTRIBUTIONS[family].ppf(shares)
    if method == "paper" and np.unique(heights).size < 2:
        message = "These intervals give one point on probability paper. Set "
        raise InputError(message, Setting("method", "likelihood"), ".", code="too-few-data")
    bounds = LifeBounds(data, family) if parameters == 2 else None

    def fitted(gap: float, how: str) -> tuple[float, DistributionFit]:
        """Return the merit by the method `how`, and the fit, at one trial minimum."""
        stop_if_cancelled()
        least = float(abs(first * np.expm1(gap)))
        x = np.log(failures - least)
        if how == "paper":
            slope, intercept = np.polyfit(x, heights, 1)
            location, sigma = -intercept / slope, 1 / slope
        else:
            regression, centre = data.regress(family, least)
            location, sigma = centre + regression.coefficients[0], regression.sigma
        likelihood = data.log_likelihood(family, location, sigma, least)
        scale, shape = float(np.exp(location)), float(1 / sigma if family == "weibull" else sigma)
        fit = DistributionFit(family, scale, shape, least, likelihood, bounds, given)
        return (np.corrcoef(x, heights)[0, 1] if how == "paper" else likelihood), fit

    if parameters == 2:
        return fitted(0, method)[1]
    # The likelihood can grow without end as the minimum nears the least failure. Only a local
    # peak is an estimate.
    merit = np.array([fitted(gap, method)[0] for gap in _GAPS])
    peaks = np.flatnonzero(np.append(True, merit[1:-1] >= merit[:-2]) & (merit[:-1] >= merit[1:]))
    if not peaks.size:
        warn(
            ConvergenceWarning,
            f"The sample gives no estimate of a {family} minimum: the fit only improves as it "
            "nears the shortest life. This is the two-parameter fit, with a minimum of zero.",
            code="undetermined-minimum",
            key="parameters",
        )
        return fitted(0, method)[1]
    peak = peaks[np.argmax(merit[peaks])]
    around = _GAPS[peak + 1], _GAPS[max(peak - 1, 0)]
    best = optimize.minimize_scalar(
        lambda gap: -fitted(gap, method)[0], bounds=around, options={"xatol": 1e-9}
    )
    return fitted(best.x if -best.fun > merit[peak] else _GAPS[peak], method)[1]


def compare_distributions(
    sample: Sample | ArrayLike,
    *,
    method: Literal["likelihood", "paper"] = "likelihood",
    parameters: int = 2,
) -> FitComparison:
    """Fit both families, and say in words which the sample favours, if either.

    The verdict rests on the greatest likelihoods, whichever `method` gives the fits.

    Args:
        sample: a Sample or its values: lives in any one unit, or Miner sums.
        method: "likelihood", or "paper" for a line on probability paper.
        parameters: 2, or 3 to fit a minimum too; no unit.

    >>> both = compare_distributions([410, 520, 590, 640, 700, 730, 790, 860, 940, 1080])
    >>> round(both.weibull.life(0.01)), round(both.lognormal.life(0.01)), both.better
    (268, 371, None)
    """

    def both(how: Literal["likelihood", "paper"]) -> tuple[DistributionFit, DistributionFit]:
        first = fit_distribution(sample, "weibull", method=how, parameters=parameters)
        return first, fit_distribution(sample, "lognormal", method=how, parameters=parameters)

    best = both("likelihood")
    lead = best[0].log_likelihood - best[1].log_likelihood
    better, name = ("weibull", "Weibull") if lead > 0 else ("lognormal", "log-normal")
    ratio = f"{np.exp(abs(lead)):.1f}" if abs(lead) < np.log(1000) else "over 1,000"
    is_decisive = abs(lead) >= _DECISIVE
    statement = (
        f"The {name} fits better: the sample is {ratio} times as likely under it. That says "
        "little about the tail below the sample's smallest value."
        if is_decisive
        else f"This sample cannot tell Weibull from log-normal: it is only {ratio} times as likely "
        f"under the {name}. Use both, and see how much the answer depends on the choice."
    )
    fits = best if method == "likelihood" else both(method)
    return FitComparison(*fits, better if is_decisive else None, statement)


def life_lower_bound(
    sample: Sample | ArrayLike, probability: ArrayLike, *, shape: float, confidence: float = 0.95
) -> Values:
    """A one-sided lower bound on the B-life of a Weibull whose `shape` is known (Weibayes).

    It needs no failure: with r of them, scale^shape ≥ 2 Σ t^shape / χ²(confidence; 2r + 2). A
    failure between inspections counts at the earlier one.

    Args:
        sample: a Sample or its lives, whose unit the result takes.
        probability: the share that has failed, no unit.
        shape, confidence: the Weibull shape, and the one-sided level from 0 to 1; no unit.

    >>> survivors = Sample([1000], [True], count=[29])
    >>> round(life_lower_bound(survivors, 0.1, shape=2))
    1010
    """
    given, shape = _as_sample(sample), check.one_positive("shape", shape)
    shares = check.probability("probability", probability)
    level = check.one_probability("confidence", confidence)
    if not (longest := given.last_intact.max(initial=0)):
        message = "No specimen is known to have lasted any time, so life has no lower bound."
        raise InputError(message, code="too-few-data", key="sample")
    exposure = np.sum((given.last_intact / longest) ** shape)
    expected = special.gammaincinv(np.sum(~given.runout) + 1, level)
    logarithm = np.log(-np.log1p(-shares) * exposure / expected) / shape
    return check.plain(longest * np.exp(np.minimum(logarithm, 400)))


def can_fit(sample: Sample, parameters: int = 2) -> bool:
    """Whether the sample has enough different failures for so many parameters."""
    return not _why_unfittable(LifeData.of(sample), parameters)


def _why_unfittable(data: LifeData, parameters: int) -> Wording:
    """Why the data cannot give so many parameters; empty if they can."""
    failed = ~data.runout
    different = int(failed.sum())
    if data.between.any():
        if data.last_intact.max() <= data.values[failed].min():
            return (
                "All the failures may have come at one time, so the sample shows no scatter. It "
                "needs closer inspections, or a known ",
                (Key("shape"), " for a lower bound on life."),
            )
        different += bool(data.runout.any())  # the share that outlasts them all is one more class
    elif different and np.ptp(np.log(data.values[failed])) < 1e-9:
        different = 1
    if different > parameters:
        return ""
    return (
        f"The sample has {different} different failures. A fit of {parameters} parameters needs at "
        f"least {parameters + 1}. With a known Weibull shape, life still has a lower bound: give ",
        (Key("shape"), " in a study, or call life_lower_bound."),
    )


def _as_sample(sample: Sample | ArrayLike) -> Sample:
    return sample if isinstance(sample, Sample) else Sample(sample)
