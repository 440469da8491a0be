"""Maximum likelihood for y = X b + σ ε with right-censored y, and likelihood-ratio bounds.

In θ = (b/σ, 1/σ) the log-likelihood is concave for both laws of ε, so Newton's method finds the
one maximum. A bound on a slope, a scatter or a quantile is a linear constraint on θ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize, special, stats

from fatiguekit._checks import Array
from fatiguekit.errors import InputError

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
class Regression:
    family: str
    rows: Array
    """(−X, y), so that rows · θ is the standardised residual."""
    censored: NDArray[np.bool_]
    theta: Array
    log_likelihood: float

    @property
    def sigma(self) -> float:
        return float(1 / self.theta[-1])

    @property
    def coefficients(self) -> Array:
        return np.asarray(self.theta[:-1] / self.theta[-1])

    def bounds(
        self,
        constraint: Callable[[float], tuple[Array, float]],
        estimate: float,
        step: float,
        confidence: float,
    ) -> tuple[float, float]:
        """The values v whose constraint(v) = (c, d), meaning c · θ = d, the data do not reject.

        The threshold is the one that makes the bounds on a slope exactly Student's when the law
        is normal and nothing is censored. A side that the data leave open is infinite.
        """
        failures = int(np.sum(~self.censored))
        freedom = failures - (self.theta.size - 1)
        t = special.stdtrit(freedom, (1 + confidence) / 2)
        floor = self.log_likelihood - failures / 2 * np.log1p(t**2 / freedom)
        covariance = np.linalg.inv(
            -_derivatives(self.family, self.rows, self.censored, self.theta)[2]
        )

        def margin(value: float) -> float:
            c, d = constraint(value)
            toward = covariance @ c
            start = self.theta + toward * (d - c @ self.theta) / (c @ toward)
            if start[-1] <= 0:  # keep 1/σ positive: hold it, and meet the constraint by the rest
                start, toward = np.append(self.theta[:-1], self.theta[-1]), np.append(c[:-1], 0)
                start = start + toward * (d - c @ start) / (c @ toward)
            free = linalg.null_space(c[None, :])
            return float(
                max(_climb(self.family, self.rows, self.censored, start, free)[1] - floor, -1e6)
            )

        def side(direction: int) -> float:
            near = estimate
            for doubling in range(12):
                far = estimate + direction * step * 2.0**doubling
                if margin(far) < 0:
                    return float(optimize.brentq(margin, near, far, xtol=1e-9 * step))
                near = far
            return direction * np.inf

        return side(-1), side(1)


def regress(family: str, design: Array, y: Array, censored: NDArray[np.bool_]) -> Regression:
    """The fit. The failures must determine every column of `design`, and scatter about it."""
    start = np.linalg.lstsq(design, y, rcond=None)[0]
    spread = max(float(np.abs(y - design @ start).max()), 1e-12)
    rows = np.column_stack([-design, y])
    theta, value, converged = _climb(
        family, rows, censored, np.append(start, 1) / spread, np.eye(start.size + 1)
    )
    if not converged:
        raise InputError("These data have no best fit. They need more failures, with some scatter.")
    return Regression(family, rows, censored, theta, value)


def _derivatives(
    family: str, rows: Array, censored: NDArray[np.bool_], theta: Array
) -> tuple[float, Array, Array]:
    failures = np.sum(~censored)
    value, slope, curvature = log_terms(family, rows @ theta, censored)
    gradient, hessian = slope @ rows, (rows.T * curvature) @ rows
    gradient[-1] += failures / theta[-1]
    hessian[-1, -1] -= failures / theta[-1] ** 2
    return float(value.sum() + failures * np.log(theta[-1])), gradient, hessian


def _climb(
    family: str, rows: Array, censored: NDArray[np.bool_], theta: Array, free: Array
) -> tuple[Array, float, bool]:
    """Newton's method along the directions in `free`, halving any step that does not gain."""
    value, gradient, hessian = _derivatives(family, rows, censored, theta)
    for _ in range(200):
        step = free @ np.linalg.lstsq(-free.T @ hessian @ free, free.T @ gradient, rcond=1e-15)[0]
        if gradient @ step < 1e-12 * max(1, abs(value)):
            return theta + step, value, True
        for share in 0.5 ** np.arange(40):
            trial = theta + share * step
            if trial[-1] > 0 and (tried := _derivatives(family, rows, censored, trial))[0] > value:
                break
        else:
            break
        theta, (value, gradient, hessian) = trial, tried
    return theta, value, False
