"""A structure under a lifetime of load, with its sources of uncertainty by name.

The uncertainty of an S-N fit enters by variants of the fit, and makes the probability predictive.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Literal

import numpy as np
from scipy import special

from fatiguekit.check import Array, Distribution
from fatiguekit.damage.exposure import Exposure
from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.fatigue_limit import LimitModel
from fatiguekit.material.fit import FatigueLimitFit
from fatiguekit.material.mean_stress import Correction
from fatiguekit.material.sn_fit import LineFit, SNFit
from fatiguekit.messages import Key
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.log_factor import LogFactor, normal_score, sum_of
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS
from fatiguekit.reliability.interference import failure_probability
from fatiguekit.reliability.structure._importance import importance
from fatiguekit.reliability.structure._profile import NO_DAMAGE, Profile
from fatiguekit.reliability.structure._system import System
from fatiguekit.reliability.uncertainty import Uncertainty

LIMIT_SOURCE, FIT_SOURCE = "Fatigue limit", "S-N fit"
"""The names of the two sources that a fit brings besides its scatter."""
_WIDEST = 15.0
"""A scatter of ln N beyond this makes failure an even chance, so all wider ones count as it."""
_STEP = 0.05
"""The step of the finite differences, in standard errors of the parameters."""


@dataclass(frozen=True, eq=False)
class Source:
    """A random factor on the stress, the life or the damage. `factor` gives it in each family.

    A `pinned` source has one family only. A fit's uncertainty stretches one that `is_test_scatter`.
    """

    name: str
    acts_on: Literal["stress", "life", "damage"]
    shared: bool
    factor: Callable[[str], Distribution]
    pinned: bool = False
    is_test_scatter: bool = False
    _by_family: dict[str, LogFactor] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, given: Uncertainty) -> "Source":
        pinned = bool(given.family)
        source = cls(given.name, given.acts_on, given.shared, given.distribution, pinned)
        if given.family != "weibull":  # a frozen distribution takes longer to make than P does
            source._by_family["lognormal"] = LogFactor.gaussian(*given.log_moments)
        return source

    def log_factor(self, family: str) -> LogFactor:
        """The distribution of ln(factor). One on the damage is turned into one on the life."""
        if family not in self._by_family:
            term = LogFactor.of(self.factor(family))
            self._by_family[family] = term.shifted(0, -1) if self.acts_on == "damage" else term
        return self._by_family[family]

    @property
    def scatters(self) -> bool:
        return not self.log_factor("lognormal").is_fixed


@dataclass(frozen=True, eq=False)
class Loading:
    """The cycles of one service at the worst spot, on a curve. `damage` is their Miner sum."""

    exposure: Exposure
    curve: SNCurve
    correction: Correction
    damage: float
    fit: SNFit | None = None
    _limit_profiles: dict[object, Profile] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _corrected(self) -> Exposure:
        return self.exposure.corrected(self.correction)

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.exposure, self.curve, self.correction)

    @property
    def limit_model(self) -> LimitModel | None:
        return self.fit.found.model if isinstance(self.fit, FatigueLimitFit) else None

    def with_limit(self, model: LimitModel) -> tuple[Profile, LogFactor, float]:
        """The profile, the factor on the limit, and the power, of a random-fatigue-limit model."""
        b0, b1, sigma, mean, spread = key = tuple(model.parameters.values())
        if key not in self._limit_profiles:
            log_life = b0 + sigma * float(ERROR_DISTRIBUTIONS[model.family].median())
            profile = Profile.above_limit(self._corrected, float(np.exp(mean)), -b1, log_life)
            self._limit_profiles[key] = profile
        return self._limit_profiles[key], LogFactor.gaussian(0, spread), -b1

    def damage_at(self, scale: float) -> float:
        """The Miner sum with every stress times `scale`."""
        if scale == 1:
            return self.damage
        log_damage = float(self.profile(np.log(scale)))
        return float(np.exp(log_damage)) if log_damage > NO_DAMAGE + 1 else 0.0

    @cached_property
    def damaging_log_stress(self) -> float:
        """The mean of ln S, weighted by damage on the first slope: d ln D / d exponent."""
        (amplitude, _, count), m = self._corrected.tabulated().rows, self.curve.exponent
        if not amplitude.size:
            return float(np.log(self.curve.strength(1e7)))
        return float(special.softmax(np.log(count) + m * np.log(amplitude)) @ np.log(amplitude))


@dataclass(frozen=True)
class _FitVariant:
    """A fit with its scatter stretched, a normal error in its median ln N, or another `limit`."""

    stretch: float = 1.0
    median_shift: float = 0.0
    median_deviation: float = 0.0
    limit: LimitModel | None = None


_Combine = Callable[[Array], Array]
"""Turns the probabilities of the variants, a row each, into the predictive ones."""


def _line_variants(
    fit: LineFit, log_stress: float, stress_variance: float
) -> tuple[list[_FitVariant], _Combine]:
    """The variants of a fitted line: a mixture over the posterior of the true scatter σ.

    Given σ, the line is normal about its best fit, at the stress that does the damage. For one
    log-normal life with no run-outs, this is Student's prediction interval.
    """
    if (line := fit.regression) is None:
        return [_FitVariant()], itemgetter(0)
    weights, sigmas, coefficients, covariances = line.posterior(_WIDEST / fit.scatter)
    x = np.array([1, log_stress - fit.centre[0]])
    shifts = (coefficients - line.coefficients) @ x
    shifts += (sigmas - line.sigma) * ERROR_DISTRIBUTIONS[line.family].median()
    deviations = np.sqrt(covariances @ x @ x + covariances[:, 1, 1] * stress_variance)
    variants = list(map(_FitVariant, sigmas / line.sigma, shifts, deviations))
    return variants, lambda probabilities: weights @ probabilities


def _limit_variants(fit: FatigueLimitFit) -> tuple[list[_FitVariant], _Combine]:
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
    variants = [_FitVariant(m.parameters["sigma"] / sigma, limit=m) for m in (found.model, *models)]
    return variants, combine


@dataclass(frozen=True, eq=False)
class StructureModel:
    """A structure with `counts` members at each of the `factors` on the loading's stress.

    Each source has the family at the same place in `families`.
    """

    loading: Loading
    sources: Sequence[Source]
    families: Sequence[str]
    factors: Array = field(default_factory=lambda: np.ones(1))
    counts: Array = field(default_factory=lambda: np.ones(1))
    fit_uncertainty: bool = False

    def probability(self, services: Array, scale: float = 1.0) -> Array:
        """The failure probability after so many services, with every stress times `scale`."""
        if self._is_lumped:
            return self._lumped(services, scale, self.counts.sum())
        systems, combine = self._systems(scale)
        log_time = np.log(np.maximum(services, 1e-100))
        return combine(np.array([each.probability(log_time, np.log(scale)) for each in systems]))

    def each_alone(self) -> Array:
        """The probability of one member at each spot, after one service."""
        if self._is_lumped:
            return self._lumped(np.ones(1), 1.0, 1)
        systems, combine = self._systems(1.0)
        return combine(np.array([each.each_alone(0.0) for each in systems]))

    def importance(self) -> dict[str, float]:
        """Each source's share in a member's failure at the worst spot, if the fit were exact."""
        groups: list[list[tuple[str, LogFactor]]] = [[], []]
        for source, term in self._log_factors:
            groups[source.acts_on != "stress"].append((source.name, term))
        profile, tilt, centre = self.loading.profile, 0.0, 0.0
        if (model := self.loading.limit_model) is not None:
            # The stress acts on the life a little more than the limit does: `tilt` is its part.
            profile, limit, power = self.loading.with_limit(model)
            variance = sum(term.width**2 for _, term in groups[0])
            centre = sum(term.median for _, term in groups[0])
            tilt = power * variance / (variance + limit.width**2)
            centre *= power - tilt
            groups[0].append((LIMIT_SOURCE, limit))
        stress, life = ([term for _, term in group] for group in groups)
        shares = importance(stress, life, lambda u: profile(u) + tilt * u + centre)
        if shares is None:
            return {}
        named = zip(groups[0] + groups[1], shares, strict=True)
        return {name: float(share) for (name, term), share in named if not term.is_fixed}

    @cached_property
    def _log_factors(self) -> list[tuple[Source, LogFactor]]:
        """Each source, with its logarithm in the chosen family."""
        return [(s, s.log_factor(f)) for s, f in zip(self.sources, self.families, strict=True)]

    @cached_property
    def _is_lumped(self) -> bool:
        """Whether there is only a factor on the damage and a critical damage, as in Lukens."""
        kinds = [(source.acts_on, source.shared) for source in self.sources]
        plain = self.factors.size == 1 and not self.fit_uncertainty and not self.loading.limit_model
        return plain and kinds == [("damage", True), ("life", False)]

    def _lumped(self, services: Array, scale: float, members: float) -> Array:
        """The failure probability of a lumped model, by `failure_probability`."""
        damage, critical = self._batches
        mean = self.loading.damage_at(scale) * services
        times = np.clip(mean, 1e-290, 1e200)
        load = damage.flat(times.shape).times(times)
        return np.asarray(failure_probability(load, critical, members) * (mean > 0))

    @cached_property
    def _batches(self) -> list[Batch]:
        chosen = zip(self.sources, self.families, strict=True)
        return [Batch.of(source.name, source.factor(family)) for source, family in chosen]

    def _systems(self, scale: float) -> tuple[list[System], _Combine]:
        """A system for each variant of the fit, and the way to combine their probabilities."""
        if scale != 1 and self.fit_uncertainty and isinstance(self.loading.fit, LineFit):
            return self._build_systems(scale)  # a line is less certain further from its tests
        return self._unscaled_systems

    @cached_property
    def _unscaled_systems(self) -> tuple[list[System], _Combine]:
        return self._build_systems(1.0)

    @cached_property
    def _sums(self) -> tuple[LogFactor, ...]:
        """Four sums: shared and own sources on stress, then on life. Test scatter is left out."""
        terms = [(s, term) for s, term in self._log_factors if not s.is_test_scatter]
        return tuple(
            sum_of(term for s, term in terms if (s.acts_on == "stress", s.shared) == group)
            for group in ((True, True), (True, False), (False, True), (False, False))
        )

    def _build_systems(self, scale: float) -> tuple[list[System], _Combine]:
        loading, (*stress, shared_life, own_life) = self.loading, self._sums
        variants = [_FitVariant(limit=loading.limit_model)]
        combine: _Combine = itemgetter(0)
        if self.fit_uncertainty and isinstance(loading.fit, FatigueLimitFit):
            variants, combine = _limit_variants(loading.fit)
        elif self.fit_uncertainty and isinstance(loading.fit, LineFit):
            at = loading.damaging_log_stress + np.log(scale) + sum(term.median for term in stress)
            variance = sum(term.width**2 for term in stress)
            variants, combine = _line_variants(loading.fit, at, variance)
        scatter = [term for source, term in self._log_factors if source.is_test_scatter]
        spots, systems = np.log(self.factors), []
        for variant in variants:
            r = variant.stretch
            own = sum_of([own_life, *(term.shifted((1 - r) * term.median, r) for term in scatter)])
            error = LogFactor.gaussian(variant.median_shift, variant.median_deviation)
            profile, limit, power = (
                loading.with_limit(variant.limit) if variant.limit else (loading.profile, None, 0.0)
            )
            terms = stress[0], stress[1], shared_life + error, own
            systems.append(System(profile, *terms, spots, self.counts, limit, power))
        return systems, combine
