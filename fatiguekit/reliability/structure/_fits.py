"""How the uncertainty of an S-N fit enters a probability, which is then a predictive one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special, stats

from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.material.fatigue_limit import LimitModel
from fatiguekit.material.fit import FatigueLimitFit
from fatiguekit.material.line_fit import LineFit
from fatiguekit.numerics.log_factor import normal_score
from fatiguekit.numerics.regression import LAWS

_WIDEST = 15.0
"""A scatter of ln N beyond this makes failure an even chance, so all wider ones count as it."""
_NUDGE = 0.05


@dataclass(frozen=True)
class Variant:
    """The fit with its scatter stretched and its median life in doubt, or another `limit`."""

    stretch: float = 1.0
    median_shift: float = 0.0
    median_doubt: float = 0.0
    limit: LimitModel | None = None


Combine = Callable[[Array], Array]
"""From the probabilities of the variants, a row each, to the predictive ones."""


def of_line(
    fit: LineFit, log_stress: float, stress_variance: float
) -> tuple[list[Variant], Combine]:
    """A mixture over the true scatter σ, by the likelihood with the weight dσ/σ.

    Given σ, the line is normal about its best fit, at the stress that does the damage. For one
    log-normal life with no run-outs, this is Student's prediction interval.
    """
    failures = int(np.sum(~fit.tests.runout))
    if fit.regression is None:
        return [Variant()], lambda found: found[0]
    chi = stats.chi2(failures - 2)
    ends = np.log(failures / np.array([chi.isf(1e-6), chi.ppf(1e-15)])) / 2
    ends[1] = min(ends[1], max(np.log(_WIDEST / fit.scatter), ends[0] + 1))
    step = min(0.3, 0.7 / np.sqrt(2 * (failures - 2)))
    logs = np.arange(ends[0], ends[1] + step, step)
    sigmas, line = fit.regression.sigma * np.exp(logs), fit.regression
    coefficients, covariance, marginal = line.given_sigmas(sigmas)
    weights = np.exp(marginal - marginal.max())
    weights[-1] /= -np.expm1(-(failures - 2) * step)  # with all that lies beyond it
    x = np.array([1, log_stress - fit.centre[0]])
    shifts = (coefficients - line.coefficients) @ x + (sigmas - line.sigma) * LAWS[
        line.family
    ].median()
    doubts = np.sqrt(covariance @ x @ x + covariance[:, 1, 1] * stress_variance)
    variants = list(map(Variant, np.exp(logs), shifts, doubts))
    return variants, lambda found: weights @ found / weights.sum()


def of_limit(fit: FatigueLimitFit) -> tuple[list[Variant], Combine]:
    """To first order in the parameters: P = T(−β / √(1 + Var β)), with T Student's distribution."""
    found = fit.found
    if np.isnan(found.covariance).any():
        raise InputError(
            "The tests do not determine the random-fatigue-limit model, so its uncertainty cannot "
            "be found. Add tests near the limit, fit the line, or switch fit_uncertainty off."
        )
    models = [found.moved(_NUDGE * step) for step in np.linalg.cholesky(found.covariance).T]
    freedom = max(fit.tests.stress.size - len(models), 1)

    def combine(probabilities: Array) -> Array:
        z = normal_score(probabilities, 1 - probabilities)
        spread = np.sqrt(1 + (((z[1:] - z[0]) / _NUDGE) ** 2).sum(axis=0))
        return np.asarray(special.stdtr(freedom, z[0] / spread) * (probabilities[0] > 0))

    plain = Variant(limit=found.model)
    sigma = found.model.parameters["sigma"]
    moved = (replace(plain, stretch=m.parameters["sigma"] / sigma, limit=m) for m in models)
    return [plain, *moved], combine
