"""The random-fatigue-limit model of Pascual and Meeker (1999).

ln N = b0 + b1 ln(S − γ) + σ ε, where each specimen has its own limit γ, with ln γ normal.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.numerics.quadrature import composite_gauss, normal_density
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS

_LIMIT_STEPS = np.array([-8, -6, -4.5, -3, -1.5, 0, 1.5, 3, 4.5, 6, 8])
_LIFE_STEPS = np.array([-24, -16, -11, -8, -6, -4.5, -3, -1.5, 0, 1, 2, 3, 4.5, 6, 8])
_BOUNDS = [(-200, 200), (-3, 5), (np.log(0.01), 2), (-5, 1), (np.log(1e-3), 0.5)]


@dataclass(frozen=True)
class LimitModel:
    """The model with one set of parameters, held in the form that is optimised.

    `point` is (ln life at S − γ = stress/2, ln −b1, ln σ, mean ln(γ/stress), ln sd ln γ).
    """

    family: str
    stress: float
    point: Array

    @property
    def parameters(self) -> dict[str, float]:
        middle, log_slope, log_sigma, log_limit, log_spread = map(float, self.point)
        b1 = -float(np.exp(log_slope))
        return {
            "b0": middle - b1 * float(np.log(self.stress / 2)),
            "b1": b1,
            "sigma": float(np.exp(log_sigma)),
            "log_limit_mean": log_limit + float(np.log(self.stress)),
            "log_limit_deviation": float(np.exp(log_spread)),
        }

    def probabilities(self, stress: Array, log_life: Array) -> tuple[Array, Array, Array]:
        """The density of ln N, and the probabilities of failing and of surviving by then.

        The integral over ln γ has its panels at the quantiles of both factors, as either may be
        the narrow one.
        """
        stop_if_cancelled()
        b0, b1, sigma, mean, spread = self.parameters.values()
        s, y = stress[:, None], log_life[:, None]
        excess = np.exp(np.minimum((y - b0 - sigma * _LIFE_STEPS) / b1, 600))
        by_life = (np.log(np.maximum(s - excess, 1e-300)) - mean) / spread
        top = (np.log(s) - mean) / spread
        edges = np.hstack([by_life, np.tile(_LIMIT_STEPS, (stress.size, 1)), top - 1, top - 3])
        edges = np.sort(np.clip(edges, np.minimum(-8, top - 3), top), axis=1)
        edges = np.hstack([edges, np.minimum(top, np.maximum(edges[:, -1:], 8))])
        z, weight = composite_gauss(5, edges)
        weight = weight * normal_density(z)
        above = np.maximum(-s * np.expm1(spread * (z - top)), 1e-300)
        t = (y - b0 - b1 * np.log(above)) / sigma
        if self.family == "weibull":
            e = np.exp(np.minimum(t, 600))
            density, failing = np.exp(t - e), -np.expm1(-e)
        else:
            density, failing = normal_density(t), special.ndtr(t)
        parts = ((weight * part).sum(axis=1) for part in (density / sigma, failing, 1 - failing))
        return next(parts), next(parts), next(parts) + special.ndtr(-top[:, 0])

    def log_likelihood(self, tests: SNTests) -> float:
        density, _, surviving = self.probabilities(tests.stress, np.log(tests.cycles))
        return float(np.log(np.where(tests.runout, surviving, density) + 1e-300).sum())

    def limit(self, probability: Values) -> Values:
        """The fatigue limit below which this share of the specimens have theirs."""
        *_, mean, spread = self.parameters.values()
        return np.exp(mean + spread * special.ndtri(probability))

    def log_life(self, stress: Array, probability: Array) -> Array:
        """The quantile of ln N; infinite where too few specimens have a limit below the stress."""
        b0, b1, sigma, *_ = self.parameters.values()
        low = (
            b0 + b1 * np.log(stress) + sigma * ERROR_DISTRIBUTIONS[self.family].ppf(probability) - 1
        )
        high = low + 40 * (sigma - b1)
        for _ in range(48):
            middle = (low + high) / 2
            early = self.probabilities(stress, middle)[1] < probability
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.where(stress > self.limit(probability), low, np.inf)

    def curve(self, probability: float, tests: SNTests) -> SNCurve:
        """The quantile curve in 100 pieces, from twice the highest stress tested to its limit."""
        limit = float(self.limit(probability))
        stress = limit + np.geomspace(2 * max(tests.stress.max(), limit) - limit, 1e-3 * limit, 101)
        log_life = self.log_life(stress, np.full(stress.size, probability))
        exponents = -np.diff(log_life) / np.diff(np.log(stress))
        knees = tuple(zip(np.exp(log_life[1:-1]), exponents[1:], strict=True))
        first = {"amplitude": stress[0], "cycles": np.exp(log_life[0]), "exponent": exponents[0]}
        return SNCurve.through(**first, knees=knees, endurance_limit=limit, unit=tests.unit)


@dataclass(frozen=True)
class LimitFit:
    """The model that is likeliest for some tests."""

    model: LimitModel
    tests: SNTests
    converged: bool

    @property
    def free(self) -> list[int]:
        """The places in the model's `point` of the parameters that did not end on a bound."""
        ends = zip(self.model.point, _BOUNDS, strict=True)
        return [
            i for i, (value, (low, high)) in enumerate(ends) if low + 1e-3 < value < high - 1e-3
        ]

    def moved(self, shift: Array) -> LimitModel:
        """The model with `shift` added to its free parameters."""
        point = self.model.point.copy()
        point[self.free] += shift
        return LimitModel(self.model.family, self.model.stress, point)

    @cached_property
    def covariance(self) -> Array:
        """The free parameters' covariance, from the likelihood's curvature; NaN with no peak."""
        h = 1e-3
        steps = h * np.eye(len(self.free))

        def second_difference(a: Array, b: Array) -> float:
            corners = ((1, a + b), (-1, a - b), (-1, b - a), (1, -a - b))
            return sum(sign * self.moved(at).log_likelihood(self.tests) for sign, at in corners)

        information = -np.array([[second_difference(a, b) for a in steps] for b in steps])
        information /= 4 * h**2
        if np.linalg.eigvalsh(information).min() <= 0:
            return np.full(information.shape, np.nan)
        return np.asarray(np.linalg.inv(information))


def fit_limit(
    tests: SNTests, family: str, starts: tuple[float, ...] = (0.9, 0.97, 0.6)
) -> LimitFit:
    """Maximise the likelihood from `starts`: limits, as shares of the lowest failed stress."""
    stress, y = tests.stress[~tests.runout], np.log(tests.cycles[~tests.runout])
    top, trials, options = float(stress.max()), [], {"ftol": 1e-9, "maxiter": 150}

    def cost(point: Array) -> float:
        return -LimitModel(family, top, point).log_likelihood(tests)

    for share in starts:
        limit = share * stress.min()
        x = np.log((stress - limit) / (top / 2))
        slope, middle = np.polyfit(x, y, 1)
        sigma = max(np.std(y - middle - slope * x), 0.05)
        start = [middle, np.log(max(-slope, 0.3)), np.log(sigma), np.log(limit / top), np.log(0.05)]
        start = np.clip(start, *np.transpose(_BOUNDS))
        trials.append(
            optimize.minimize(cost, start, method="SLSQP", bounds=_BOUNDS, options=options)
        )
    best = min(trials, key=lambda result: result.fun)
    return LimitFit(LimitModel(family, top, best.x), tests, bool(best.success))
