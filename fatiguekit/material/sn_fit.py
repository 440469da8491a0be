"""What a fit to S-N tests gives, whichever model made it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.display import FAMILY_NAME, Plottable, Row, amount, parameter_columns
from fatiguekit.errors import InputError
from fatiguekit.headings import converted
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.numerics.regression import (
    ERROR_DEVIATIONS,
    ERROR_DISTRIBUTIONS,
    Regression,
    regress,
)

_LEAST_RESIDUAL = 1e-7
"""Tests that lie no further above the line than this, in ln N, have no scatter."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SNFit(Plottable):
    """A fitted S-N relation. `curve` is the median: half the specimens fail before it."""

    curve: SNCurve
    scatter: float
    """The standard deviation of ln N at one stress (and, with a fatigue limit, at one limit)."""
    parameters: dict[str, float]
    log_likelihood: float
    """The log-likelihood of the logarithms of the lives."""
    distribution: str
    model: str
    confidence: float
    tests: SNTests = field(repr=False)

    def life(self, amplitude: ArrayLike, probability: ArrayLike = 0.5) -> Values:
        """The cycles by which a share `probability` of the specimens has failed.

        Args:
            amplitude: of stress, in the tests' unit.
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(fk.fit_sn(tests).life(200), -2)
        100000.0
        """
        stress, share = self._checked(amplitude, probability)
        with np.errstate(over="ignore"):
            life = np.exp(self._log_life(stress.ravel(), share.ravel()))
        return check.plain(life.reshape(stress.shape))

    def life_bounds(
        self, amplitude: ArrayLike, probability: ArrayLike = 0.5
    ) -> tuple[Values, Values]:
        """Two-sided bounds on `life`, at the fit's `confidence`.

        Args:
            amplitude: of stress, in the tests' unit. The bounds are in cycles.
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> [f"{end:.1e}" for end in fk.fit_sn(tests).life_bounds(200)]
        ['8.0e+04', '1.2e+05']
        """
        stress, share = self._checked(amplitude, probability)
        with np.errstate(over="ignore"):
            low, high = np.exp(self._log_bounds(stress.ravel(), share.ravel()))
        return check.plain(low.reshape(stress.shape)), check.plain(high.reshape(stress.shape))

    def curve_at(self, probability: float) -> SNCurve:
        """The P-S-N curve, before which a share `probability` of the specimens fails.

        Args:
            probability: the share that has failed, no unit.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(fk.fit_sn(tests).curve_at(0.1).life(200), -3)
        75000.0
        """
        raise NotImplementedError

    def parameter_bounds(self) -> dict[str, tuple[float, float]]:
        """Two-sided bounds at the fit's `confidence`, by the names of `parameters`.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> [round(end, 1) for end in fk.fit_sn(tests).parameter_bounds()["exponent"]]
        [4.5, 5.5]
        """
        raise NotImplementedError

    def critical_damage(self) -> Distribution:
        """The scatter of the tests as a critical damage: a life over the median life.

        Use it *in place of* a critical damage from variable-amplitude tests. Those Miner sums
        hold the same specimen-to-specimen scatter already, so using both counts it twice.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> round(float(fk.fit_sn(tests).critical_damage().median()), 6)
        1.0
        """
        raise InputError(
            "With a random fatigue limit the scatter changes with stress, so it is no single "
            "critical damage. Use the straight line, or a P-S-N curve of this fit.",
            code="conflicting-keys",
        )

    def plot(self, probability: float = 0.01, *, label: str = "") -> Any:
        """The tests, the median curve, and a P-S-N curve with its bounds, as a HoloViews object.

        Args:
            probability: the share that has failed on the P-S-N curve, no unit.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> import fatiguekit as fk
        >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
        >>> fk.fit_sn(tests).plot(0.05).get(1).label
        '5 % failed (log-normal)'
        """
        return self._plot(label, probability)

    def _title(self) -> str:
        return "S-N fit"

    def _rows(self) -> Iterator[Row]:
        unit = self.tests.unit or "(no unit stated)"
        if self.model == "line":
            yield "S-N exponent β", amount(self.curve.exponent)
        else:
            limit = np.exp(self.parameters["log_limit_mean"])
            yield "Median fatigue limit, as an amplitude", amount(limit, unit)
        yield "Median amplitude for 2e6 cycles", amount(self.curve.strength(2e6), unit)
        yield "Standard deviation of log10 N", amount(self.scatter / np.log(10))
        out = int(self.tests.runout.sum())
        yield "Failures and run-outs", f"{self.tests.runout.size - out:,} and {out:,}"
        model = "straight line" if self.model == "line" else "random fatigue limit"
        yield "Model", f"{model}, {FAMILY_NAME[self.distribution]} scatter"

    def _columns(self) -> dict[str, Any]:
        return parameter_columns(self.parameters, self.parameter_bounds(), self.confidence)

    def _log_life(self, stress: Array, probability: Array) -> Array:
        raise NotImplementedError

    def _log_bounds(self, stress: Array, probability: Array) -> Array:
        raise NotImplementedError

    def _checked(self, amplitude: ArrayLike, probability: ArrayLike) -> tuple[Array, ...]:
        """The arguments in one shape, with the amplitudes in the tests' unit."""
        stress = check.positive("amplitude", converted(amplitude, self.tests.unit))
        share = check.probability("probability", probability)
        return check.broadcast(amplitude=stress, probability=share)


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
        exponents, scatters = (ends * [1, ERROR_DEVIATIONS[self.distribution]]).T.tolist()
        return {"exponent": tuple(exponents), "scatter": tuple(scatters)}

    def critical_damage(self) -> Distribution:
        sigma = max(self.scatter / ERROR_DEVIATIONS[self.distribution], 1e-20)
        if self.distribution == "lognormal":
            return stats.lognorm(sigma)
        return stats.weibull_min(1 / sigma, scale=np.log(2) ** -sigma)

    def _shift(self, probability: Values) -> Values:
        """ln(life / median life) at a probability of failure."""
        error = ERROR_DISTRIBUTIONS[self.distribution]
        sigma = self.scatter / ERROR_DEVIATIONS[self.distribution]
        return sigma * (error.ppf(probability) - error.median())

    def _log_life(self, stress: Array, probability: Array) -> Array:
        median = self.curve.exponent * np.log(self.curve.coefficient / stress)
        return np.asarray(median + self._shift(probability))

    def _log_bounds(self, stress: Array, probability: Array) -> Array:
        estimates, fit = self._log_life(stress, probability), self.regression
        if fit is None:
            return np.array([estimates, estimates])
        x, ones = np.log(stress) - self.centre[0], np.ones(stress.size)
        weights = np.column_stack([ones, x, 0 * ones])
        offsets = ERROR_DISTRIBUTIONS[self.distribution].ppf(probability)
        return fit.bounds(weights, offsets, self.confidence) + self.centre[1]


def fit_line(tests: SNTests, distribution: str, confidence: float) -> LineFit:
    """Fit Basquin's line by maximum likelihood, or refuse tests that give no falling slope."""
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
    if residual.max() > _LEAST_RESIDUAL:
        regression = regress(distribution, design, y - y0, tests.runout)
        (level, slope), sigma = regression.coefficients, regression.sigma
    log_median = y0 + level + sigma * ERROR_DISTRIBUTIONS[distribution].median()
    if slope > -abs(log_median) / 500:
        raise InputError(
            "In these tests life does not fall as stress rises (the exponent would be "
            f"{-slope:.2g}). Check that stress and cycles are not swapped, or test over a wider "
            "range of stress.",
            code="no-solution",
        )
    curve = SNCurve(np.exp(x0 - log_median / slope), -slope, unit=tests.unit)
    scatter = float(sigma * ERROR_DEVIATIONS[distribution])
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
