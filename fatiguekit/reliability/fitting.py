"""Weibull and log-normal distributions fitted to a sample of lives or of Miner sums."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import _checks as check
from fatiguekit import limits
from fatiguekit._checks import Array, Distribution
from fatiguekit.errors import ConvergenceWarning, DataWarning, InputError, warn
from fatiguekit.material._regression import LAWS, log_terms, regress
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.sample import Sample

_DECISIVE = 2.0
"""A log-likelihood difference below this, a ratio of about 7, is no evidence to choose by."""
_GAPS = np.linspace(0, -9, 28)
"""Trial minima, as ln(1 − minimum / least failure)."""


@dataclass(frozen=True)
class DistributionFit:
    """`scale`, `shape` and `minimum` are as `weibull` and `lognormal` take them."""

    family: str
    scale: float
    shape: float
    minimum: float
    log_likelihood: float

    @property
    def distribution(self) -> Distribution:
        return FAMILIES[self.family](scale=self.scale, shape=self.shape, minimum=self.minimum)


@dataclass(frozen=True)
class FitComparison:
    """Both fits. `better` names a family, or is None when the sample cannot tell."""

    weibull: DistributionFit
    lognormal: DistributionFit
    better: str | None
    statement: str


def plotting_positions(sample: Sample | ArrayLike) -> tuple[Array, Array]:
    """The failures in order, and the share failed at each, for probability paper.

    The share is Benard's (rank − 0.3)/(n + 0.4), with Johnson's ranks where there are run-outs.
    """
    given = _as_sample(sample)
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
    """
    check.choice("family", family, FAMILIES)
    check.choice("method", method, ("likelihood", "paper"))
    if parameters not in (2, 3):
        raise InputError(f"parameters must be 2, or 3 to fit a minimum, not {parameters!r:.60}.")
    given = _as_sample(sample)
    limits.refuse_above(
        limits.FITTED_VALUES, given.values.size, "Values to fit", "Fit a part of them."
    )
    failures, shares = plotting_positions(given)
    if np.unique(failures).size <= parameters or np.ptp(np.log(failures)) < 1e-9:
        raise InputError(
            f"The sample has {np.unique(failures).size} different failures. A fit of {parameters} "
            f"parameters needs at least {parameters + 1}."
        )
    if failures.size < 5 * parameters:
        warn(
            DataWarning,
            f"{failures.size} failures are few for {parameters} parameters: the fit is rough, "
            "and its tail rougher.",
        )
    heights = LAWS[family].ppf(shares)

    def fitted(gap: float, how: str) -> tuple[float, DistributionFit]:
        """The fit at one minimum, and its merit by the given method."""
        least = float(abs(failures[0] * np.expm1(gap)))
        informative = given.values > least
        y, censored = np.log(given.values[informative] - least), given.runout[informative]
        x = np.log(failures - least)
        if how == "paper":
            slope, intercept = np.polyfit(x, heights, 1)
            location, sigma = -intercept / slope, 1 / slope
        else:
            regression = regress(family, np.ones((y.size, 1)), y - x.mean(), censored)
            location, sigma = x.mean() + regression.coefficients[0], regression.sigma
        terms = log_terms(family, (y - location) / sigma, censored)[0]
        likelihood = float(terms.sum() - np.sum(x + np.log(sigma)))
        shape = 1 / sigma if family == "weibull" else sigma
        fit = DistributionFit(family, float(np.exp(location)), float(shape), least, likelihood)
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
            "nears the least failure. This is the two-parameter fit, with a minimum of zero.",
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
    """

    def both(how: Literal["likelihood", "paper"]) -> tuple[DistributionFit, DistributionFit]:
        first = fit_distribution(sample, "weibull", method=how, parameters=parameters)
        return first, fit_distribution(sample, "lognormal", method=how, parameters=parameters)

    best = both("likelihood")
    lead = best[0].log_likelihood - best[1].log_likelihood
    better, name = ("weibull", "Weibull") if lead > 0 else ("lognormal", "log-normal")
    ratio = f"{np.exp(abs(lead)):.1f}" if abs(lead) < np.log(1000) else "over 1,000"
    statement = (
        f"The {name} fits better: the sample is {ratio} times as likely under it. That says "
        "little about the tail beyond the sample's least value."
        if abs(lead) >= _DECISIVE
        else f"This sample cannot tell Weibull from log-normal: it is only {ratio} times as likely "
        f"under the {name}. Carry both, and see how much the answer depends on the choice."
    )
    fits = best if method == "likelihood" else both(method)
    return FitComparison(*fits, better if abs(lead) >= _DECISIVE else None, statement)


def _as_sample(sample: Sample | ArrayLike) -> Sample:
    return sample if isinstance(sample, Sample) else Sample(sample)
