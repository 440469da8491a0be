"""The distribution of the shortest lives, and its update by experience (report, 4.2 and 4.3).

Life is Weibull, F = 1 − exp(−λ N^β), and λ is uncertain: Gamma with shape α and rate θ. Hence
F(N) = 1 − (1 + N^β/θ)^(−α). The work is done in logarithms, since N^β is often huge.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, listing


@dataclass(frozen=True, kw_only=True)
class LifeModel(Displayable):
    """F(N) = 1 − (1 + N^beta/theta)^(−alpha), with N in any one unit of life.

    A model from `fit_tail` holds only up to the probability `fitted_up_to`, and warns beyond it.

    Args:
        alpha, beta: the gamma shape of the prior, and the Weibull shape of life; no unit.
        theta: in the unit of life to the power `beta`.
        fitted_up_to: a probability, no unit.

    >>> prior = LifeModel(alpha=0.075, beta=5.7, theta=0.44e12)
    >>> round(prior.update(survivals=[30, 42, 10]).b_life(0.001), 2)
    51.84
    """

    alpha: float
    beta: float
    theta: float
    fitted_up_to: float | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for name in ("alpha", "beta", "theta"):
            object.__setattr__(self, name, check.one_positive(name, getattr(self, name)))
        if self.fitted_up_to is not None:
            check.one_probability("fitted_up_to", self.fitted_up_to)

    def failure_probability(self, life: ArrayLike) -> Values:
        """The probability of failure by each `life`.

        Args:
            life: in the model's unit of life.

        >>> round(LifeModel(alpha=1, beta=2, theta=1e6).failure_probability(500), 6)
        0.2
        """
        with np.errstate(divide="ignore"):
            log_life = np.log(check.non_negative("life", life))
        hazard = self.alpha * np.logaddexp(0, self.beta * log_life - math.log(self.theta))
        return check.plain(self._warn_beyond_fit(-np.expm1(-hazard)))

    def b_life(self, probability: ArrayLike) -> Values:
        """The life by which this share of parts fails: 0.001 gives the B.1 life.

        Args:
            probability: of failure, no unit. The result is in the model's unit of life.

        >>> round(LifeModel(alpha=1, beta=2, theta=1e6).b_life(0.2), 6)
        500.0
        """
        return self._life(self._log_scaled_life(probability, None))

    def assured_rate(self, assurance: float) -> float:
        """λ0, which λ stays below with the probability `assurance`.

        Args:
            assurance: from 0 to 1, no unit. The result is in the unit of 1/theta.

        >>> f"{LifeModel(alpha=1, beta=2, theta=1e6).assured_rate(0.95):.3e}"
        '2.996e-06'
        """
        return math.exp(self._log_gamma_quantile(assurance)) / self.theta

    def assured_life(self, probability: ArrayLike, assurance: float = 0.95) -> Values:
        """The B-life of the Weibull with λ0: the true one is longer, with this `assurance`.

        Args:
            probability, assurance: from 0 to 1, no unit. The result is in the unit of life.

        >>> round(LifeModel(alpha=1, beta=2, theta=1e6).assured_life(0.2))
        273
        """
        return self._life(self._log_scaled_life(probability, assurance))

    def update(self, failures: ArrayLike = (), survivals: ArrayLike = ()) -> LifeModel:
        """The model after parts failed at the lives `failures`, and others reached `survivals`.

        α grows by the number of failures, and θ by Σ t^β over all the parts.

        Args:
            failures, survivals: in the model's unit of life.

        >>> after = LifeModel(alpha=1, beta=2, theta=1e6).update(failures=[1000], survivals=[2000])
        >>> after.alpha, after.theta
        (2.0, 6000000.0)
        """
        failed, survived = checked_experience(failures, survivals)
        lives = np.append(failed, survived)
        with np.errstate(over="ignore"):
            theta = self.theta + float(np.sum(lives**self.beta))
        if math.isinf(theta):
            raise InputError(
                listing(["failures", "survivals"]),
                " are too long for this ",
                Key("beta"),
                ". Use a larger unit.",
                code="overflow",
            )
        self._warn_of_long_runs(lives)
        return replace(self, alpha=self.alpha + failed.size, theta=theta)

    def testing_needed(
        self,
        target_life: ArrayLike,
        probability: float,
        *,
        units: ArrayLike = 1,
        assurance: float | None = None,
    ) -> Values:
        """How long each of `units` new parts must run, none failing, to reach a target B-life.

        With an `assurance`, the target is for the assured life. Zero if it is met already.

        Args:
            target_life: the B-life wanted, in the unit of life, as the result is.
            probability: of failure at that life, no unit.
            units: how many parts are tested, no unit.
            assurance: the probability that the target is met, no unit.

        >>> prior = LifeModel(alpha=0.075, beta=5.7, theta=0.44e12)
        >>> test = prior.testing_needed(60, 0.001, units=2)
        >>> round(test), round(prior.update(survivals=[test, test]).b_life(0.001), 6)
        (102, 60.0)
        """
        target, count = check.broadcast(
            target_life=check.positive("target_life", target_life),
            units=check.whole("units", units),
        )
        scaled = self._log_scaled_life(check.one_probability("probability", probability), assurance)
        log_theta = self.beta * np.log(target) - scaled
        with np.errstate(divide="ignore", over="ignore"):
            missing = np.log(-np.expm1(np.minimum(math.log(self.theta) - log_theta, 0)))
            runs = np.exp((log_theta + missing - np.log(count)) / self.beta)
        self._warn_of_long_runs(runs)
        return check.plain(runs)

    def _log_scaled_life(self, probability: ArrayLike, assurance: float | None) -> Array:
        """ln(N^β/θ) at a probability, which does not depend on θ."""
        hazard = -np.log1p(-self._warn_beyond_fit(check.probability("probability", probability)))
        if assurance is not None:
            if (quantile := self._log_gamma_quantile(assurance)) < math.log(self.alpha):
                warn(
                    RangeWarning,
                    f"With alpha = {self.alpha:.2g}, an assurance of {assurance:g} leaves out the "
                    "few cases that make most of the risk, so the assured life is not "
                    "conservative. That needs more than "
                    f"{special.gammainc(self.alpha, self.alpha):.4g}.",
                    code="unconservative-assurance",
                    key="assurance",
                )
            return np.log(hazard) - quantile
        return hazard / self.alpha + np.log(-np.expm1(-hazard / self.alpha))

    def _log_gamma_quantile(self, assurance: float) -> float:
        """ln(λ0 θ): the logarithm of the quantile of a standard gamma variate of shape α."""
        level = check.one_probability("assurance", assurance)
        quantile = float(special.gammaincinv(self.alpha, level))
        if quantile > 1e-30:
            return math.log(quantile)
        return (math.log(level) + math.lgamma(1 + self.alpha)) / self.alpha  # it would underflow

    def _life(self, log_scaled_life: Array) -> Values:
        with np.errstate(over="ignore"):
            return check.plain(np.exp((log_scaled_life + math.log(self.theta)) / self.beta))

    def _warn_of_long_runs(self, runs: Array) -> None:
        if self.fitted_up_to is None:
            return
        longest, end = np.max(runs, initial=0), self.b_life(self.fitted_up_to)
        if longest > 1.5 * end:
            warn(
                RangeWarning,
                f"A run goes well beyond the fitted tail, which ends at a life of {end:.3g}. The "
                "update can then be unconservative. Fit a longer tail, or test more parts for "
                "less time.",
                code="beyond-fitted-tail",
            )

    def _warn_beyond_fit(self, probability: Array) -> Array:
        """Return `probability`, with a warning if it lies well past the fitted tail."""
        if self.fitted_up_to is not None and np.any(probability > 1.5 * self.fitted_up_to):
            warn(
                RangeWarning,
                f"The life model was fitted up to a failure probability of {self.fitted_up_to:g}. "
                "It describes that tail only, and beyond it can overstate life many times.",
                code="beyond-fitted-tail",
            )
        return probability


def checked_experience(failures: ArrayLike, survivals: ArrayLike) -> tuple[Array, Array]:
    """The lives of the failed and of the surviving parts, as one-dimensional arrays."""
    failed = check.vector("failures", np.atleast_1d(check.positive("failures", failures)))
    survived = np.atleast_1d(check.non_negative("survivals", survivals))
    return failed, check.vector("survivals", survived)
