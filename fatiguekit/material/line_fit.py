"""Basquin's straight line through tests, with likelihood-ratio bounds."""

from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.numerics.regression import DEVIATION, LAWS, Regression, regress

_NO_SCATTER = 1e-7


@dataclass(frozen=True, eq=False, kw_only=True)
class LineFit(SNFit):
    """A straight line through the tests, with likelihood-ratio bounds.

    `regression` is about `centre`, the failures' mean ln S and ln N, and None with no scatter.
    """

    regression: Regression | None = field(repr=False)
    centre: tuple[float, float] = field(repr=False)

    def curve_at(self, probability: float) -> SNCurve:
        shift = float(self._shift(check.one_probability("probability", probability)))
        return self.curve.scaled(np.exp(shift / self.curve.exponent))

    def parameter_bounds(self) -> dict[str, tuple[float, float]]:
        exponent, fit = self.curve.exponent, self.regression
        if fit is None:
            return {"exponent": (exponent, exponent), "scatter": (0.0, 0.0)}
        ends = fit.bounds(np.array([[0, -1.0, 0], [0, 0, 0]]), np.array([0, 1.0]), self.confidence)
        exponents, scatters = (ends * [1, DEVIATION[self.distribution]]).T.tolist()
        return {"exponent": tuple(exponents), "scatter": tuple(scatters)}

    def critical_damage(self) -> Distribution:
        sigma = max(self.scatter / DEVIATION[self.distribution], 1e-20)
        if self.distribution == "lognormal":
            return stats.lognorm(sigma)
        return stats.weibull_min(1 / sigma, scale=np.log(2) ** -sigma)

    def _shift(self, probability: Values) -> Values:
        """ln(life / median life) at a probability of failure."""
        law = LAWS[self.distribution]
        return self.scatter / DEVIATION[self.distribution] * (law.ppf(probability) - law.median())

    def _log_life(self, stress: Array, probability: Array) -> Array:
        median = self.curve.exponent * np.log(self.curve.coefficient / stress)
        return np.asarray(median + self._shift(probability))

    def _log_bounds(self, stress: Array, probability: Array) -> Array:
        estimates, fit = self._log_life(stress, probability), self.regression
        if fit is None:
            return np.array([estimates, estimates])
        x, ones = np.log(stress) - self.centre[0], np.ones(stress.size)
        weights = np.column_stack([ones, x, 0 * ones])
        offsets = LAWS[self.distribution].ppf(probability)
        return fit.bounds(weights, offsets, self.confidence) + self.centre[1]


def fit_line(tests: SNTests, distribution: str, confidence: float) -> LineFit:
    failed, x, y = ~tests.runout, np.log(tests.stress), np.log(tests.cycles)
    if failed.sum() < 3:
        raise InputError(
            f"{failed.sum()} of the {failed.size} tests failed. A slope and a scatter need at "
            "least 3 failures, at two or more stress levels. Run-outs alone only bound the life "
            "from below.",
            code="too-few-data",
        )
    if np.ptp(x[failed]) < 1e-6:
        raise InputError(
            f"All the failures are at one stress level, {tests.stress[failed][0]:g}, which gives "
            "no slope. Test at a second level, or fit these lives with fit_distribution.",
            code="too-few-data",
        )
    x0, y0 = float(x[failed].mean()), float(y[failed].mean())
    design = np.column_stack([np.ones(x.size), x - x0])
    level, slope = np.linalg.lstsq(design[failed], y[failed] - y0, rcond=None)[0]
    residual = y - y0 - level - slope * (x - x0)
    regression, sigma = None, 0.0
    if residual.max() > _NO_SCATTER:
        regression = regress(distribution, design, y - y0, tests.runout)
        (level, slope), sigma = regression.coefficients, regression.sigma
    log_median = y0 + level + sigma * LAWS[distribution].median()
    if slope > -abs(log_median) / 500:
        raise InputError(
            "In these tests life does not fall as stress rises (the exponent would be "
            f"{-slope:.2g}). Check that stress and cycles are not swapped, or test over a wider "
            "range of stress.",
            code="no-solution",
        )
    curve = SNCurve(np.exp(x0 - log_median / slope), -slope, unit=tests.unit)
    scatter = float(sigma * DEVIATION[distribution])
    parameters = {"coefficient": curve.coefficient, "exponent": curve.exponent, "scatter": scatter}
    return LineFit(
        curve=curve,
        scatter=scatter,
        parameters=parameters,
        log_likelihood=regression.log_likelihood if regression else np.inf,
        distribution=distribution,
        model="line",
        confidence=confidence,
        tests=tests,
        regression=regression,
        centre=(x0, y0),
    )
