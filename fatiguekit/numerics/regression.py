"""Maximum likelihood for y = X b + σ ε with censored y, its bounds and its posterior.

In θ = (b/σ, 1/σ) the log-likelihood is concave for both distributions of ε, so Newton's method
finds the one maximum. A slope, a scatter or a quantile is σ times a linear function of θ.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, InputError, warn

ERROR_DISTRIBUTIONS = {"lognormal": stats.norm, "weibull": stats.gumbel_l}
"""The distribution of ε, for each family of exp(y)."""
ERROR_DEVIATIONS = {"lognormal": 1.0, "weibull": np.pi / np.sqrt(6)}
"""The standard deviation of ε."""


def _log_terms(family: str, t: Array, censored: Any) -> tuple[Array, Array, Array]:
    """ln f(t), or ln S(t) where censored, and its first and second derivatives."""
    if family == "weibull":
        e = np.exp(np.minimum(t, 600))
        return np.where(censored, 0, t) - e, np.where(censored, 0, 1) - e, -e
    density, survival = -(t**2) / 2 - np.log(2 * np.pi) / 2, special.log_ndtr(-t)
    hazard = np.sqrt(2 / np.pi) / special.erfcx(np.maximum(t, -25) / np.sqrt(2))
    curvature = np.where(censored, np.clip(hazard * (t - hazard), -1, 0), -1.0)
    return np.where(censored, survival, density), np.where(censored, -hazard, -t), curvature


@dataclass(frozen=True)
class Grouping:
    """How often each row occurs, and how far below its y a failure may lie: 0 to infinity."""

    counts: Array
    widths: Array

    def exact(self, censored: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Which rows are failures whose y is known exactly."""
        return np.asarray(~censored & (self.widths == 0))

    def terms(self, family: str, t: Array, censored: Any, precision: Any) -> list[Array]:
        """Each row's log-likelihood l, with s as the width over σ: l, lₜ, lₜₜ, lₛ, lₜₛ and lₛₛ."""
        terms = [*_log_terms(family, t, censored), *np.zeros((3, *t.shape))]
        if (wide := self.widths > 0).any():
            bounded = np.isfinite(self.widths[wide])
            upper = t[..., wide]
            lower = upper - np.where(bounded, self.widths[wide], 0) * precision
            survives = np.where(bounded, _log_terms(family, lower, True)[0], 0)
            lost = np.minimum(_log_terms(family, upper, True)[0] - survives, -1e-300)
            value = survives + np.log(-np.expm1(lost))
            (high, high_slope, _), (low, low_slope, _) = (
                _log_terms(family, end, False) for end in (upper, lower)
            )
            a = np.exp(np.minimum(high - value, 40))
            b = bounded * np.exp(np.minimum(low - value, 40))
            slope = a - b
            curvature = a * high_slope - b * low_slope - slope**2
            parts = value, slope, curvature, b, b * (low_slope - slope), -b * (low_slope + b)
            for whole, part in zip(terms, parts, strict=True):
                whole[..., wide] = part
        return terms


class Posterior(NamedTuple):
    """A mixture over σ. At each σ, the coefficients are normal with a mean and a covariance."""

    weights: Array
    sigmas: Array
    coefficients: Array
    covariances: Array


@dataclass(frozen=True)
class Regression:
    """A fit with its data. `rows` is (−X, y), so that rows · θ is the standardised residual."""

    family: str
    rows: Array
    censored: NDArray[np.bool_]
    theta: Array
    log_likelihood: float
    grouping: Grouping | None = None

    @property
    def sigma(self) -> float:
        return float(1 / self.theta[-1])

    @property
    def coefficients(self) -> Array:
        return np.asarray(self.theta[:-1] / self.theta[-1])

    @property
    def _failures(self) -> int:
        return int(np.sum(~self.censored * (self.grouping.counts if self.grouping else 1)))

    @property
    def _freedom(self) -> int:
        """The degrees of freedom of the estimate of σ."""
        return self._failures - self.coefficients.size

    def posterior(self, largest_ratio: float) -> Posterior:
        """The posterior under the prior db dσ/σ, by Laplace's method at even steps of ln σ.

        The steps end near `largest_ratio` times the fitted σ. The last stands for all beyond it.
        """
        chi = stats.chi2(self._freedom)
        low, high = np.log(self._failures / np.array([chi.isf(1e-6), chi.ppf(1e-15)])) / 2
        high = min(high, max(np.log(largest_ratio), low + 1))
        spacing = min(0.3, 0.7 / np.sqrt(2 * self._freedom))
        sigmas = self.sigma * np.exp(np.arange(low, high + spacing, spacing))
        theta = np.column_stack([np.outer(1 / sigmas, self.coefficients), 1 / sigmas])
        for _ in range(60):
            value, gradient, hessian = self._derivatives(theta)
            inverse = np.linalg.inv(-hessian[:, :-1, :-1])
            step = np.einsum("kij,kj->ki", inverse, gradient[:, :-1])
            reach = np.abs(step @ self.rows[:, :-1].T).max(axis=1, keepdims=True)
            if reach.max() < 1e-8:
                break
            theta[:, :-1] += step / np.maximum(reach, 1)
        covariance = inverse * sigmas[:, None, None] ** 2
        marginal = value + np.linalg.slogdet(covariance)[1] / 2
        weights = np.exp(marginal - marginal.max())
        weights[-1] /= -np.expm1(-self._freedom * spacing)
        coefficients = theta[:, :-1] * sigmas[:, None]
        return Posterior(weights / weights.sum(), sigmas, coefficients, covariance)

    def bounds(
        self, weights: Array, offsets: Array, confidence: float, *, skewed: bool = True
    ) -> Array:
        """Rows of low and high bounds on each (weights · θ + offset) σ.

        They are its extremes over the θ that the data do not reject, a convex set. Each step goes
        to the extreme over the ellipsoid that the likelihood's local curvature gives for that set.
        The threshold makes the bounds on a slope exactly Student's when ε is normal and
        nothing is censored. If `skewed`, each side of a quantile has a threshold of its own, which
        makes it the noncentral t bound in that case.
        """
        failures, freedom = self._failures, self._freedom
        t = special.stdtrit(freedom, (1 + confidence) / 2)
        floor = self.log_likelihood - failures / 2 * np.log1p(t**2 / freedom)
        side = np.repeat([-1.0, 1.0], offsets.size)[:, None]
        weights, offsets = np.tile(weights, (2, 1)), np.tile(offsets, 2)
        if skewed and (quantile := (offsets != 0) & weights.any(axis=1)).any():
            shares = (1 + side[quantile, 0] * confidence) / 2
            drops = self._exact_drops(weights[quantile], offsets[quantile], shares)
            floor = np.full(offsets.size, floor)
            floor[quantile] = np.where(np.isnan(drops), floor[0], self.log_likelihood - drops)
        theta = np.tile(self.theta, (offsets.size, 1))
        for turn in range(400):
            value, gradient, hessian = self._derivatives(theta)
            found = ((weights * theta).sum(axis=1) + offsets) / theta[:, -1]
            slope = side * (weights - np.outer(found, np.eye(self.theta.size)[-1]))
            newton, toward = np.moveaxis(
                np.linalg.solve(-hessian, np.stack([gradient, slope], -1)), -1, 0
            )
            room = np.maximum(2 * (value - floor) + (gradient * newton).sum(axis=1), 0)
            step = newton + toward * np.sqrt(room / (slope * toward).sum(axis=1))[:, None]
            if -np.einsum("ki,kij,kj->k", step, hessian, step).min(initial=0) < 1e-14:
                break
            # No step may halve 1/σ, or move a residual far up the Weibull's exponential.
            residual = theta @ self.rows.T
            rise = (step @ self.rows.T) / (2 + np.maximum(-residual, 0))
            stride = np.maximum(-2 * step[:, -1] / theta[:, -1], rise.max(axis=1))
            theta = theta + step / np.maximum(stride, 1 if turn < 15 else 2)[:, None]
        else:
            message = "The confidence bounds are rough: there are too few failures."
            warn(ConvergenceWarning, message, code="not-converged")
        return np.asarray(found.reshape(2, -1))

    def _exact_drops(self, weights: Array, offsets: Array, shares: Array) -> Array:
        """How far the log-likelihood falls at the exact bound on m + δσ of a normal sample.

        δ is such that the estimate is as correlated with that of σ as each quantile's is here.
        """
        covariance = np.linalg.inv(-self._derivatives(self.theta)[2])
        size, freedom = self._failures, self._freedom
        estimates = (weights @ self.theta + offsets) * self.sigma
        slopes = weights - np.outer(estimates, np.eye(self.theta.size)[-1])
        shared = -slopes @ covariance[-1] / np.sqrt(covariance[-1, -1])
        own = np.einsum("ki,ij,kj->k", slopes, covariance, slopes) - shared**2
        delta = shared * np.sqrt(2 * size / own)
        bound = np.sqrt(size / freedom) * stats.nct.ppf(shares, freedom, delta)
        spread = size + bound**2
        root = np.sqrt((bound * delta) ** 2 + 4 * size * spread)
        precision = (bound * delta + root) / (2 * spread)
        drops = size * (precision**2 - 1) / 2 - size * np.log(precision)
        drops += (bound * precision - delta) ** 2 / 2
        # At a low confidence the exact bound may lie beyond the estimate, which then stands for it.
        return np.where((bound - delta) * (shares - 0.5) <= 0, 0, drops) + 1e-9

    def _derivatives(self, theta: Array) -> tuple[Values, Array, Array]:
        """The log-likelihood, its gradient and its Hessian, at one θ or at each row of them."""
        stop_if_cancelled()
        rows, grouping, precision = self.rows, self.grouping, theta[..., -1]
        if grouping is None:
            exact: Values = np.sum(~self.censored)
            value, slope, curvature = _log_terms(self.family, theta @ rows.T, self.censored)
        else:
            exact = grouping.counts @ grouping.exact(self.censored)
            terms = grouping.terms(self.family, theta @ rows.T, self.censored, precision[..., None])
            value, slope, curvature, widening, mixed, second = (t * grouping.counts for t in terms)
        gradient, hessian = slope @ rows, (rows.T * curvature[..., None, :]) @ rows
        gradient[..., -1] += exact / precision
        hessian[..., -1, -1] -= exact / precision**2
        if grouping is not None:  # an interval's standardised width also depends on σ
            widths = np.where(np.isfinite(grouping.widths), grouping.widths, 0)
            gradient[..., -1] += widening @ widths
            cross = (mixed * widths) @ rows
            hessian[..., -1, :] += cross
            hessian[..., :, -1] += cross
            hessian[..., -1, -1] += second @ widths**2
        return value.sum(axis=-1) + exact * np.log(precision), gradient, hessian


def regress(
    family: str,
    design: Array,
    y: Array,
    censored: NDArray[np.bool_],
    grouping: Grouping | None = None,
) -> Regression:
    """Fit by Newton's method, halving any step that does not gain.

    The failures must determine every column of `design`, and scatter about it.
    """
    start = np.linalg.lstsq(design, y, rcond=None)[0]
    spread = max(float(np.abs(y - design @ start).max()), 1e-12)
    if grouping is not None:
        spread = max(spread, grouping.widths[np.isfinite(grouping.widths)].max(initial=0))
    theta = np.append(start, 1) / spread
    guess = Regression(family, np.column_stack([-design, y]), censored, theta, np.nan, grouping)
    value, gradient, hessian = guess._derivatives(theta)
    for _ in range(200):
        step = np.linalg.lstsq(-hessian, gradient, rcond=1e-15)[0]
        if gradient @ step < 1e-12 * max(1, abs(value)):
            return replace(guess, theta=theta + step, log_likelihood=float(value))
        for share in 0.5 ** np.arange(40):
            trial = theta + share * step
            if trial[-1] > 0 and (tried := guess._derivatives(trial))[0] > value:
                break
        else:
            break
        theta, (value, gradient, hessian) = trial, tried
    message = "These data have no best fit. They need more failures, with some scatter."
    raise InputError(message, code="no-solution")
