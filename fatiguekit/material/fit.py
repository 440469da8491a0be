"""S-N curves fitted by maximum likelihood. A run-out counts as a life longer than its own."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import special

from fatiguekit import check, limits
from fatiguekit.check import Array
from fatiguekit.errors import ConvergenceWarning, DataWarning, InputError, warn
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.fatigue_limit import LimitFit, LimitModel, fit_limit
from fatiguekit.material.sn_fit import LineFit, SNFit, fit_line
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.messages import Key, Option
from fatiguekit.numerics.regression import ERROR_DEVIATIONS, ERROR_DISTRIBUTIONS

_LIMIT_IS_BETTER = 3.0
"""The gain in log-likelihood that two more parameters give by chance one time in twenty."""


def fit_sn(
    tests: SNTests,
    distribution: Literal["lognormal", "weibull"] = "lognormal",
    *,
    model: Literal["line", "random-fatigue-limit"] = "line",
    confidence: float = 0.95,
) -> SNFit:
    """Fit ln N against ln S, with log-normal or Weibull scatter in life.

    The `"line"` is Basquin's. It warns when the tests bend towards a fatigue limit, which the
    `"random-fatigue-limit"` model of Pascual and Meeker (1999) then describes better.

    Args:
        tests: SNTests, whose unit of stress the curve takes.
        distribution: of life, "lognormal" or "weibull".
        model: "line" or "random-fatigue-limit".
        confidence: of the bounds, from 0 to 1, no unit.

    >>> import fatiguekit as fk
    >>> tests = fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [2.56e6, 4e6] * 3)
    >>> round(fit_sn(tests).curve.exponent, 3)
    5.0
    """
    check.choice("distribution", distribution, ERROR_DISTRIBUTIONS)
    check.choice("model", model, ("line", "random-fatigue-limit"))
    confidence = check.one_probability("confidence", confidence)
    if not isinstance(tests, SNTests):
        rule = " must be SNTests(stress, cycles, runout), or from read_sn_tests."
        raise InputError(Key("tests"), rule, code="wrong-type")
    limits.refuse_above(
        limits.FITTED_TESTS, len(tests.stress), "Tests to fit", "Fit a part of them."
    )
    line = fit_line(tests, distribution, confidence)
    failures = int(np.sum(~tests.runout))
    enough_for_a_limit = failures >= 8 and np.unique(tests.stress).size >= 3 and line.scatter > 0
    if model == "random-fatigue-limit":
        if not enough_for_a_limit:
            raise InputError(
                "The random-fatigue-limit model has five parameters. It needs at least 8 scattered "
                "failures and 3 stress levels. Use the straight line.",
                code="too-few-data",
                key="model",
            )
        return _fit_with_limit(line)
    if enough_for_a_limit:
        _warn_of_a_limit(line)
    if failures < 10:
        low, high = line.parameter_bounds()["exponent"]
        span = f"The exponent could be anywhere from {max(low, 0):.3g} to {high:.3g}, and the"
        effect = f"{span if high > low else 'The'} fitted scatter tends to be too small."
        warn(
            DataWarning, f"The fit rests on only {failures} failures. {effect}", code="few-failures"
        )
    return line


@dataclass(frozen=True, eq=False, kw_only=True)
class FatigueLimitFit(SNFit):
    """A random-fatigue-limit fit. Its delta-method bounds are rough for few tests."""

    found: LimitFit = field(repr=False)

    def curve_at(self, probability: float) -> SNCurve:
        share = check.one_probability("probability", probability)
        return self.found.model.curve(share, self.tests)

    def parameter_bounds(self) -> dict[str, tuple[float, float]]:
        names = list(self.parameters)
        logged = np.isin(names, ["b1", "sigma", "log_limit_deviation"])

        def scaled(model: LimitModel) -> Array:
            values = np.array(list(model.parameters.values()))
            return np.where(logged, np.log(np.abs(values) + 1e-300), values)

        ends = self._delta_bounds(scaled)
        ends[:, logged] = np.exp(np.minimum(ends[:, logged], 600))
        ends[:, 1] = -ends[::-1, 1]
        return {
            name: (float(low), float(high))
            for name, (low, high) in zip(names, ends.T, strict=True)
            if low != high
        }

    def _log_life(self, stress: Array, probability: Array) -> Array:
        return self.found.model.log_life(stress, probability)

    def _log_bounds(self, stress: Array, probability: Array) -> Array:
        return self._delta_bounds(lambda model: model.log_life(stress, probability))

    def _delta_bounds(self, quantity: Callable[[LimitModel], Array]) -> Array:
        """Bounds on `quantity(model)` by the delta method; infinite where that gives none."""
        centre = quantity(self.found.model)
        with np.errstate(invalid="ignore"):
            steps = 1e-5 * np.eye(len(self.found.free))
            slopes = np.array([quantity(self.found.moved(step)) - centre for step in steps]) / 1e-5
            error = np.sqrt(np.einsum("ik,ij,jk->k", slopes, self.found.covariance, slopes))
            ends = centre + np.outer([-1, 1], special.ndtri((1 + self.confidence) / 2) * error)
        return np.where(np.isnan(ends), [[-np.inf], [np.inf]], ends)


def _warn_of_a_limit(line: LineFit) -> None:
    """Warn if a random fatigue limit fits the tests much better than the line."""
    tests = line.tests
    model = fit_limit(tests, line.distribution, starts=(0.9,)).model
    if model.log_likelihood(tests) - line.log_likelihood > _LIMIT_IS_BETTER:
        failed = ~tests.runout
        alone = -np.polyfit(np.log(tests.stress[failed]), np.log(tests.cycles[failed]), 1)[0]
        contrast = f" (the failures alone give {alone:.3g})" if tests.runout.any() else ""
        warn(
            DataWarning,
            f"The tests bend towards a fatigue limit near {model.limit(0.5):.3g}, so a straight "
            f"line fits them badly. Its exponent, {line.curve.exponent:.3g}{contrast}, misleads "
            "outside the tested stresses. Try the model ",
            Option("model", "random-fatigue-limit"),
            ".",
            code="fatigue-limit-ignored",
        )


def _fit_with_limit(line: LineFit) -> SNFit:
    """Fit the random-fatigue-limit model to the line's tests, and warn if they show no limit."""
    tests = line.tests
    found = fit_limit(tests, line.distribution)
    model, likelihood = found.model, found.model.log_likelihood(tests)
    if likelihood - line.log_likelihood < _LIMIT_IS_BETTER:
        warn(
            DataWarning,
            "These tests show no clear fatigue limit: a straight line fits them about as well. "
            "Do not rely on the fitted limit.",
            code="no-clear-fatigue-limit",
        )
    if not found.converged or len(found.free) < model.point.size:
        warn(
            ConvergenceWarning,
            "The tests do not determine all five parameters of the random-fatigue-limit model. "
            "Its bounds are too narrow; more tests near the limit would help.",
            code="not-converged",
        )
    return FatigueLimitFit(
        curve=model.curve(0.5, tests),
        scatter=model.parameters["sigma"] * ERROR_DEVIATIONS[line.distribution],
        parameters=model.parameters,
        log_likelihood=likelihood,
        distribution=line.distribution,
        model="random-fatigue-limit",
        confidence=line.confidence,
        tests=tests,
        found=found,
    )
