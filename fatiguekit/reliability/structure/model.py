"""A structure under a lifetime of load, with its sources of uncertainty by name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from operator import itemgetter
from typing import Literal

import numpy as np
from scipy import special

from fatiguekit.check import Array, Distribution
from fatiguekit.damage.exposure import Correction, Exposure
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.fatigue_limit import LimitModel
from fatiguekit.material.fit import FatigueLimitFit
from fatiguekit.material.line_fit import LineFit
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.log_factor import LogFactor, sum_of
from fatiguekit.numerics.regression import LAWS
from fatiguekit.reliability.interference import failure_probability
from fatiguekit.reliability.structure import _fits
from fatiguekit.reliability.structure._importance import importance
from fatiguekit.reliability.structure._profile import NO_DAMAGE, Profile
from fatiguekit.reliability.structure._system import System
from fatiguekit.reliability.uncertainty import Uncertainty

LIMIT, FIT = "Fatigue limit", "S-N fit"


@dataclass(frozen=True, eq=False)
class Source:
    """A random factor on the stress, the life or the damage. `factor` gives it in each family."""

    name: str
    acts_on: Literal["stress", "life", "damage"]
    shared: bool
    factor: Callable[[str], Distribution]
    pinned: bool = False
    is_test_scatter: bool = False
    _laws: dict[str, LogFactor] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, given: Uncertainty) -> "Source":
        made = cls(given.name, given.acts_on, given.shared, given.distribution, bool(given.family))
        if given.family != "weibull":  # a frozen distribution takes longer to make than P does
            made._laws["lognormal"] = LogFactor.gaussian(*given.log_moments)
        return made

    def law(self, family: str) -> LogFactor:
        """Of its logarithm, as a factor on the stress or on the life."""
        if family not in self._laws:
            law = LogFactor.of(self.factor(family))
            self._laws[family] = law.shifted(0, -1) if self.acts_on == "damage" else law
        return self._laws[family]

    @property
    def scatters(self) -> bool:
        return not self.law("lognormal").is_fixed


@dataclass(frozen=True, eq=False)
class Loading:
    """The cycles of one service at the worst spot, on a curve. `damage` is their Miner sum."""

    exposure: Exposure
    curve: SNCurve
    correction: Correction
    damage: float
    fit: SNFit | None = None

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.exposure, self.curve, self.correction)

    @property
    def limit_model(self) -> LimitModel | None:
        return self.fit.found.model if isinstance(self.fit, FatigueLimitFit) else None

    @cached_property
    def with_limit(self) -> Callable[[LimitModel], tuple[Profile, LogFactor, float]]:
        """The profile, the law of the limit, and the power, of a random-fatigue-limit model."""
        exposure, made = self.exposure.corrected(self.correction), {}

        def of(model: LimitModel) -> tuple[Profile, LogFactor, float]:
            b0, b1, sigma, mean, spread = key = tuple(model.parameters.values())
            if key not in made:
                log_life = b0 + sigma * float(LAWS[model.family].median())
                profile = Profile.above_limit(exposure, float(np.exp(mean)), -b1, log_life)
                made[key] = profile, LogFactor.gaussian(0, spread), -b1
            return made[key]

        return of

    def damage_at(self, scale: float) -> float:
        if scale == 1:
            return self.damage
        log_damage = float(self.profile(np.log(scale)))
        return float(np.exp(log_damage)) if log_damage > NO_DAMAGE + 1 else 0.0

    @cached_property
    def damaging_log_stress(self) -> float:
        """The mean of ln S, weighted by damage on the first slope: d ln D / d exponent."""
        exposure, m = self.exposure.corrected(self.correction), self.curve.exponent
        amplitude, _, count = exposure.tabulated().rows
        if not amplitude.size:
            return float(np.log(self.curve.strength(1e7)))
        return float(special.softmax(np.log(count) + m * np.log(amplitude)) @ np.log(amplitude))


@dataclass(frozen=True, eq=False)
class Model:
    """Each source has the family of the same place in `families`.

    There are `counts` members at each of the `factors` on the loading's stress.
    """

    loading: Loading
    sources: Sequence[Source]
    families: Sequence[str]
    factors: Array = field(default_factory=lambda: np.ones(1))
    counts: Array = field(default_factory=lambda: np.ones(1))
    fit_uncertainty: bool = False

    def probability(self, services: Array, scale: float = 1.0) -> Array:
        """That any member has failed after so many services, with every stress times `scale`."""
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
        """For one member at the worst spot, with the fit taken as known."""
        groups: list[list[tuple[str, LogFactor]]] = [[], []]
        for source, law in zip(self.sources, self._laws, strict=True):
            groups[source.acts_on != "stress"].append((source.name, law))
        profile, tilt, centre = self.loading.profile, 0.0, 0.0
        if (model := self.loading.limit_model) is not None:
            # The stress acts on the life a little more than the limit does: `tilt` is its part.
            profile, limit, power = self.loading.with_limit(model)
            variance = sum(law.width**2 for _, law in groups[0])
            centre = sum(law.median for _, law in groups[0])
            tilt = power * variance / (variance + limit.width**2)
            centre *= power - tilt
            groups[0].append((LIMIT, limit))
        stress, life = ([law for _, law in group] for group in groups)
        shares = importance(stress, life, lambda u: profile(u) + tilt * u + centre)
        if shares is None:
            return {}
        named = zip(groups[0] + groups[1], shares, strict=True)
        return {name: float(share) for (name, law), share in named if not law.is_fixed}

    @cached_property
    def _laws(self) -> list[LogFactor]:
        return [s.law(family) for s, family in zip(self.sources, self.families, strict=True)]

    @cached_property
    def _is_lumped(self) -> bool:
        """One factor on the damage and one critical damage, which `failure_probability` takes."""
        kinds = [(source.acts_on, source.shared) for source in self.sources]
        plain = self.factors.size == 1 and not self.fit_uncertainty and not self.loading.limit_model
        return plain and kinds == [("damage", True), ("life", False)]

    def _lumped(self, services: Array, scale: float, members: float) -> Array:
        damage, critical = self._batches
        mean = self.loading.damage_at(scale) * services
        times = np.clip(mean, 1e-290, 1e200)
        load = damage.flat(times.shape).times(times)
        return np.asarray(failure_probability(load, critical, members) * (mean > 0))

    @cached_property
    def _batches(self) -> list[Batch]:
        chosen = zip(self.sources, self.families, strict=True)
        return [Batch.of(source.name, source.factor(family)) for source, family in chosen]

    def _systems(self, scale: float) -> tuple[list[System], _fits.Combine]:
        """A fitted line is the less certain the further the stress lies from its tests."""
        moves = self.fit_uncertainty and isinstance(self.loading.fit, LineFit)
        return self._systems_at(scale) if moves and scale != 1 else self._unscaled_systems

    @cached_property
    def _unscaled_systems(self) -> tuple[list[System], _fits.Combine]:
        return self._systems_at(1.0)

    @cached_property
    def _source_sum(self) -> Callable[[bool, bool], LogFactor]:
        """The sum of the sources on stress or on life that are shared, or that are not."""
        chosen = list(zip(self.sources, self._laws, strict=True))
        return cache(
            lambda on_stress, shared: sum_of(
                law
                for s, law in chosen
                if (s.acts_on == "stress", s.shared) == (on_stress, shared)
                and not s.is_test_scatter
            )
        )

    def _systems_at(self, scale: float) -> tuple[list[System], _fits.Combine]:
        fit, chosen = self.loading.fit, list(zip(self.sources, self._laws, strict=True))
        source_sum = self._source_sum
        variants = [_fits.Variant(limit=self.loading.limit_model)]
        combine: _fits.Combine = itemgetter(0)
        if self.fit_uncertainty and isinstance(fit, FatigueLimitFit):
            variants, combine = _fits.of_limit(fit)
        elif self.fit_uncertainty and isinstance(fit, LineFit):
            stress = [source_sum(True, True), source_sum(True, False)]
            at = (
                self.loading.damaging_log_stress + np.log(scale) + sum(law.median for law in stress)
            )
            variants, combine = _fits.of_line(fit, at, sum(law.width**2 for law in stress))
        systems = []
        for variant in variants:
            r, doubt = (
                variant.stretch,
                LogFactor.gaussian(variant.median_shift, variant.median_doubt),
            )
            scatter = [
                law.shifted((1 - r) * law.median, r) for s, law in chosen if s.is_test_scatter
            ]
            profile, limit, power = (
                self.loading.with_limit(variant.limit)
                if variant.limit
                else (self.loading.profile, None, 0.0)
            )
            laws = (
                source_sum(True, True),
                source_sum(True, False),
                source_sum(False, True) + doubt,
                sum_of([source_sum(False, False), *scatter]),
            )
            systems.append(System(profile, *laws, np.log(self.factors), self.counts, limit, power))
        return systems, combine
