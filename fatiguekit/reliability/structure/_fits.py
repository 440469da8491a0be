"""How the uncertainty of an S-N fit enters a probability, which is then a predictive one."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.material.fatigue_limit import LimitModel
from fatiguekit.material.fit import FatigueLimitFit
from fatiguekit.material.sn_fit import LineFit
from fatiguekit.messages import Key
from fatiguekit.numerics.log_factor import normal_score
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS

_WIDEST = 15.0
"""A scatter of ln N beyond this makes failure an even chance, so all wider ones count as it."""
_STEP = 0.05
"""The step of the finite differences, in standard errors of the parameters."""


@dataclass(frozen=True)
class FitVariant:
    """A fit with its scatter stretched, a normal error in its median ln N, or another `limit`."""

    stretch: float = 1.0
    median_shift: float = 0.0
    median_deviation: float = 0.0
    limit: LimitModel | None = None


Combine = Callable[[Array], Array]
"""Turns the probabilities of the variants, a row each, into the predictive ones."""


def line_variants(
    fit: LineFit, log_stress: float, stress_variance: float
) -> tuple[list[FitVariant], Combine]:
    """The variants of a fitted line: a mixture over the posterior of the true scatter σ.

    Given σ, the line is normal about its best fit, at the stress that does the damage. For one
    log-normal life with no run-outs, this is Student's prediction interval.
    """
    if (line := fit.regression) is None:
        return [FitVariant()], itemgetter(0)
    weights, sigmas, coefficients, covariances = line.posterior(_WIDEST / fit.scatter)
    x = np.array([1, log_stress - fit.centre[0]])
    shifts = (coefficients - line.coefficients) @ x
    shifts += (sigmas - line.sigma) * ERROR_DISTRIBUTIONS[line.family].median()
    deviations = np.sqrt(covariances @ x @ x + covariances[:, 1, 1] * stress_variance)
    variants = list(map(FitVariant, sigmas / line.sigma, shifts, deviations))
    return variants, lambda probabilities: weights @ probabilities


def limit_variants(fit: FatigueLimitFit) -> tuple[list[FitVariant], Combine]:
    """The variants of a random-fatigue-limit fit: itself, and a step in each parameter.

    To first order in the parameters, P = T(−β / √(1 + Var β)), with T Student's distribution.
    """
    found = fit.found
    if np.isnan(found.covariance).any():
        raise InputError(
            "The tests do not determine the random-fatigue-limit model, so its uncertainty cannot "
            "be found. Add tests near the limit, fit the line, or switch ",
            (Key("fit_uncertainty"), " off."),
            code="too-few-data",
        )
    models = [found.moved(_STEP * step) for step in np.linalg.cholesky(found.covariance).T]
    freedom = max(fit.tests.stress.size - len(models), 1)

    def combine(probabilities: Array) -> Array:
        z = normal_score(probabilities, 1 - probabilities)
        spread = np.sqrt(1 + (((z[1:] - z[0]) / _STEP) ** 2).sum(axis=0))
        return np.asarray(special.stdtr(freedom, z[0] / spread) * (probabilities[0] > 0))

    sigma = found.model.parameters["sigma"]
    variants = [FitVariant(m.parameters["sigma"] / sigma, limit=m) for m in (found.model, *models)]
    return variants, combine
