"""Maximum likelihood for y = X b + σ ε with censored y, and likelihood-ratio bounds.

In θ = (b/σ, 1/σ) the log-likelihood is concave for both laws of ε, so Newton's method finds the
one maximum. A slope, a scatter or a quantile is σ times a linear function of θ.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, InputError, warn

LAWS = {"lognormal": stats.norm, "weibull": stats.gumbel_l}
"""The law of the logarithm, for each family of lives."""
DEVIATION = {"lognormal": 1.0, "weibull": np.pi / np.sqrt(6)}


def log_terms(family: str, t: Array, censored: Any) -> tuple[Array, Array, Array]:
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
        return np.asarray(~censored & (self.widths == 0))

    def terms(self, family: str, t: Array, censored: Any, precision: Any) -> list[Array]:
        """Each row's log-likelihood l, with s as the width over σ: l, lₜ, lₜₜ, lₛ, lₜₛ and lₛₛ."""
        terms = [*log_terms(family, t, censored), *np.zeros((3, *t.shape))]
        if (wide := self.widths > 0).any():
            bounded = np.isfinite(self.widths[wide])
            upper = t[..., wide]
            lower = upper - np.where(bounded, self.widths[wide], 0) * precision
            survives = np.where(bounded, log_terms(family, lower, True)[0], 0)
            lost = np.minimum(log_terms(family, upper, True)[0] - survives, -1e-300)
            value = survives + np.log(-np.expm1(lost))
            (high, high_slope, _), (low, low_slope, _) = (
                log_terms(family, end, False) for end in (upper, lower)
            )
            a = np.exp(np.minimum(high - value, 40))
            b = bounded * np.exp(np.minimum(low - value, 40))
            slope = a - b
            curvature = a * high_slope - b * low_slope - slope**2
            parts = value, slope, curvature, b, b * (low_slope - slope), -b * (low_slope + b)
            for whole, part in zip(terms, parts, strict=True):
                whole[..., wide] = part
        return terms


@dataclass(frozen=True)
class Regression:
    family: str
    rows: Array
    """(−X, y), so that rows · θ is the standardised residual."""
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

    def given_sigmas(self, sigmas: Array) -> tuple[Array, Array, Array]:
        """At each σ: the best coefficients, their covariance, and the logarithm of the likelihood
        integrated over them by Laplace's method."""
        theta = np.column_stack([np.outer(1 / sigmas, self.coefficients), 1 / sigmas])
        for _ in range(60):
            value, gradient, hessian = _derivatives(self.family, self.rows, self.censored, theta)
            inverse = np.linalg.inv(-hessian[:, :-1, :-1])
            step = np.einsum("kij,kj->ki", inverse, gradient[:, :-1])
            reach = np.abs(step @ self.rows[:, :-1].T).max(axis=1, keepdims=True)
            if reach.max() < 1e-8:
                break
            theta[:, :-1] += step / np.maximum(reach, 1)
        covariance = inverse * sigmas[:, None, None] ** 2
        marginal = value + np.linalg.slogdet(covariance)[1] / 2
        return theta[:, :-1] * sigmas[:, None], covariance, marginal

    def bounds(
        self, weights: Array, offsets: Array, confidence: float, *, skewed: bool = True
    ) -> Array:
        """Rows of low and high bounds on each (weights · θ + offset) σ.

        They are its extremes over the θ that the data do not reject, a convex set. Each step goes
        to the extreme over the ellipsoid that the likelihood's local curvature gives for that set.
        The threshold makes the bounds on a slope exactly Student's when the law is normal and
        nothing is censored. If `skewed`, each side of a quantile has a threshold of its own, which
        makes it the noncentral t bound in that case.
        """
        failures = int(np.sum(~self.censored * (self.grouping.counts if self.grouping else 1)))
        freedom = failures - (self.theta.size - 1)
        t = special.stdtrit(freedom, (1 + confidence) / 2)
        floor = self.log_likelihood - failures / 2 * np.log1p(t**2 / freedom)
        side = np.repeat([-1.0, 1.0], offsets.size)[:, None]
        weights, offsets = np.tile(weights, (2, 1)), np.tile(offsets, 2)
        if skewed and (quantile := (offsets != 0) & weights.any(axis=1)).any():
            shares = (1 + side[quantile, 0] * confidence) / 2
            drops = self._drops(weights[quantile], offsets[quantile], shares, failures)
            floor = np.full(offsets.size, floor)
            floor[quantile] = np.where(np.isnan(drops), floor[0], self.log_likelihood - drops)
        theta = np.tile(self.theta, (offsets.size, 1))
        for turn in range(400):
            value, gradient, hessian = _derivatives(
                self.family, self.rows, self.censored, theta, self.grouping
            )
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
            warn(ConvergenceWarning, "The confidence bounds are rough: there are too few failures.")
        return np.asarray(found.reshape(2, -1))

    def _drops(self, weights: Array, offsets: Array, shares: Array, size: int) -> Array:
        """How far the log-likelihood falls at the exact bound on m + δσ of a normal sample.

        δ is such that the estimate is as correlated with that of σ as each quantile's is here.
        """
        hessian = _derivatives(self.family, self.rows, self.censored, self.theta, self.grouping)[2]
        covariance, freedom = np.linalg.inv(-hessian), size - (self.theta.size - 1)
        estimates = (weights @ self.theta + offsets) * self.sigma
        slopes = weights - np.outer(estimates, np.eye(self.theta.size)[-1])
        shared = -slopes @ covariance[-1] / np.sqrt(covariance[-1, -1])
        own = np.einsum("ki,ij,kj->k", slopes, covariance, slopes) - shared**2
        delta = shared * np.sqrt(2 * size / own)
        bound = np.sqrt(size / freedom) * stats.nct.ppf(shares, freedom, delta)
        spread = size + bound**2
        precision = (bound * delta + np.sqrt((bound * delta) ** 2 + 4 * size * spread)) / (
            2 * spread
        )
        drops = size * (precision**2 - 1) / 2 - size * np.log(precision)
        drops += (bound * precision - delta) ** 2 / 2
        # At a low confidence the exact bound may lie beyond the estimate, which then stands for it.
        return np.where((bound - delta) * (shares - 0.5) <= 0, 0, drops) + 1e-9


def regress(
    family: str,
    design: Array,
    y: Array,
    censored: NDArray[np.bool_],
    grouping: Grouping | None = None,
) -> Regression:
    """The fit. The failures must determine every column of `design`, and scatter about it."""
    start = np.linalg.lstsq(design, y, rcond=None)[0]
    spread = max(float(np.abs(y - design @ start).max()), 1e-12)
    if grouping is not None:
        spread = max(spread, grouping.widths[np.isfinite(grouping.widths)].max(initial=0))
    rows = np.column_stack([-design, y])
    theta, value, converged = _climb(family, rows, censored, np.append(start, 1) / spread, grouping)
    if not converged:
        raise InputError("These data have no best fit. They need more failures, with some scatter.")
    return Regression(family, rows, censored, theta, float(value), grouping)


def _derivatives(
    family: str,
    rows: Array,
    censored: NDArray[np.bool_],
    theta: Array,
    grouping: Grouping | None = None,
) -> tuple[Values, Array, Array]:
    """The log-likelihood, its gradient and its Hessian, at one θ or at each row of them."""
    stop_if_cancelled()
    if grouping is not None:
        return _grouped_derivatives(family, rows, censored, theta, grouping)
    failures, precision = np.sum(~censored), theta[..., -1]
    value, slope, curvature = log_terms(family, theta @ rows.T, censored)
    gradient, hessian = slope @ rows, (rows.T * curvature[..., None, :]) @ rows
    gradient[..., -1] += failures / precision
    hessian[..., -1, -1] -= failures / precision**2
    return value.sum(axis=-1) + failures * np.log(precision), gradient, hessian


def _grouped_derivatives(
    family: str, rows: Array, censored: NDArray[np.bool_], theta: Array, grouping: Grouping
) -> tuple[Values, Array, Array]:
    stop_if_cancelled()
    exact, precision = grouping.counts @ grouping.exact(censored), theta[..., -1]
    terms = grouping.terms(family, theta @ rows.T, censored, precision[..., None])
    value, slope, curvature, widening, mixed, second = (term * grouping.counts for term in terms)
    widths = np.where(np.isfinite(grouping.widths), grouping.widths, 0)
    gradient, hessian = slope @ rows, (rows.T * curvature[..., None, :]) @ rows
    gradient[..., -1] += exact / precision + widening @ widths
    cross = (mixed * widths) @ rows
    hessian[..., -1, :] += cross
    hessian[..., :, -1] += cross
    hessian[..., -1, -1] += second @ widths**2 - exact / precision**2
    return value.sum(axis=-1) + exact * np.log(precision), gradient, hessian


def _climb(
    family: str,
    rows: Array,
    censored: NDArray[np.bool_],
    theta: Array,
    grouping: Grouping | None = None,
) -> tuple[Array, float, bool]:
    """Newton's method, halving any step that does not gain."""
    at = partial(_derivatives, family, rows, censored, grouping=grouping)
    value, gradient, hessian = at(theta)
    for _ in range(200):
        step = np.linalg.lstsq(-hessian, gradient, rcond=1e-15)[0]
        if gradient @ step < 1e-12 * max(1, abs(value)):
            return theta + step, value, True
        for share in 0.5 ** np.arange(40):
            trial = theta + share * step
            if trial[-1] > 0 and (tried := at(trial))[0] > value:
                break
        else:
            break
        theta, (value, gradient, hessian) = trial, tried
    return theta, value, False
