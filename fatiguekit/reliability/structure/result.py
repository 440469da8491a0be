"""A structure's probability of failure, and what design codes make of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.numerics.roots import rising_root
from fatiguekit.reliability.structure.model import FIT_SOURCE, StructureModel


@dataclass(frozen=True, eq=False)
class Reliability(Displayable):
    """The reliability of a structure over its `service`, given that it has lasted `survived`.

    Times are in years, or in any unit of which a year has `year`, which is None if that unit is no
    time. Damage grows in proportion to the time.

    Args:
        service, year, survived: in one unit, which is years from `fatigue_reliability`.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import structure as s
    >>> lifts = s.LoadCase("Lifts", fk.Cycles.from_amplitudes(100), occurrences=5e4)
    >>> miner = s.Uncertainty("Miner sum", "life", cv=0.3, shared=False)
    >>> weld = s.fatigue_reliability(s.Lifetime([lifts], years=20), fk.SNCurve(1000, 5), [miner])
    >>> round(weld.probability(40), 3), round(weld.annual_probability(), 4), round(weld.risk(), 4)
    (0.5, 0.0035, 0.0091)
    >>> round(weld.allowed_service(0.5), 1), round(weld.stress_scale(0.5), 3)
    (40.0, 1.149)
    """

    _model: StructureModel = field(repr=False)
    service: float
    year: float | None = 1.0
    survived: float = 0.0
    _cache: dict[tuple[float, float], float] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def failure_probability(self) -> float:
        """The probability that any member fails within the service."""
        return float(self.probability(self.service))

    @property
    def reliability_index(self) -> float:
        """−Φ⁻¹ of `failure_probability`."""
        return float(-special.ndtri(self.failure_probability))

    def probability(self, time: ArrayLike, stress_scale: float = 1.0) -> Values:
        """The probability that any member fails by `time`, at `stress_scale` times every stress.

        Args:
            time: from new, in the unit of `service`.
            stress_scale: a factor on every stress, no unit.
        """
        end = check.non_negative("time", time)
        start = np.minimum(self.survived, end)
        return check.plain(self._failing_between(start, end, stress_scale))

    def annual_probability(
        self, time: ArrayLike | None = None, stress_scale: float = 1.0
    ) -> Values:
        """The probability of failure in the year that ends at `time`, given survival to its start.

        By default that is the last year of the service. A year partly survived counts whole.

        Args:
            time: from new, in the unit of `service`.
            stress_scale: a factor on every stress, no unit.
        """
        if self.year is None:
            message = "An annual probability needs a service that is a time."
            raise InputError(message, code="conflicting-keys", key="service")
        end = check.non_negative("time", self.service if time is None else time)
        start = np.where(end > self.survived, np.maximum(end - self.year, 0), end)
        return check.plain(self._failing_between(start, end, stress_scale))

    def risk(self, *, annual: bool = False, stress_scale: float = 1.0) -> float:
        """The probability that is held against a target: the service's, or its worst year's.

        Args:
            annual: give that of the worst year.
            stress_scale: a factor on every stress, no unit.
        """
        if not annual:
            return float(self.probability(self.service, stress_scale))
        first = min(self.survived + (self.year or 0), self.service)
        years = np.geomspace(first, self.service, 9)
        found = self.annual_probability(years, stress_scale)
        if (best := int(found.argmax())) < years.size - 1 or found[-2] > 0.8 * found[-1]:
            near = np.linspace(years[max(best - 1, 0)], years[min(best + 1, years.size - 1)], 17)
            found = np.append(found, self.annual_probability(near, stress_scale))
        return float(found.max())

    def allowed_service(self, risk: float, *, annual: bool = False) -> float:
        """The time at which the probability first reaches `risk`. It may be infinite.

        Args:
            risk: the probability allowed, no unit. The result is in the unit of `service`.
            annual: hold the probability of one year to the target, not that of the service.
        """
        target, left = check.one_probability("risk", risk), self.service - self.survived
        measure = self.annual_probability if annual else self.probability

        def at(log_left: Values) -> Values:
            return measure(self.survived + left * np.exp(log_left))

        # An annual probability falls again once the weak parts have failed.
        start = self._first_rise(at, target, left) if annual else 0.0
        if start is None:
            return np.inf
        return float(self.survived + left * np.exp(_solve_for_target(at, target, start, 1.0, 200)))

    def _first_rise(
        self, at: Callable[[Values], Values], target: float, left: float
    ) -> float | None:
        """A ln(time / left) just after `at` first passes the target; None if it never does."""
        for logs in (np.linspace(-5, 4, 19), np.linspace(4, 24, 41)):
            failed = self.probability(self.survived + left * np.exp(logs))
            # The first time at which none is left counts, if that came suddenly.
            is_counted = (failed < 1 - 1e-6) | np.append(True, failed[:-1] < 0.999)
            found = is_counted * at(logs)
            if 0.8 * target < found.max() <= target:  # a peak may lie between two of these
                logs = logs[found.argmax()] + np.linspace(-0.5, 0.5, 41)
                found = at(logs)
            if found.max() > target:
                return float(logs[np.argmax(found > target)])
            if not is_counted[-1]:
                break
        return None

    def stress_scale(self, risk: float, *, annual: bool = False) -> float:
        """The factor on every stress at which `risk` is just met. It is zero if none is.

        Args:
            risk: the probability allowed, no unit.
            annual: hold the probability of one year to the target, not that of the service.
        """
        target = check.one_probability("risk", risk)

        def at(log_scale: float) -> float:
            return self.risk(annual=annual, stress_scale=float(np.exp(log_scale)))

        return float(np.exp(_solve_for_target(at, target, 0.0, 0.2, 40)))

    @cached_property
    def spot_probabilities(self) -> Array:
        """The failure probability of one member at each hot spot, from new to the service's end."""
        return self._model.each_alone()

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """Bounds on `failure_probability`: the largest and the sum of the members' own."""
        if self._model.counts.sum() == 1:
            return self.failure_probability, self.failure_probability
        alone, before = self.spot_probabilities, self._failed_by(np.array([self.survived]), 1.0)[0]
        ends = np.array([alone.max(), alone @ self._model.counts])
        low, high = np.clip((ends - before) / max(1 - before, 1e-300), 0, 1)
        return float(low), float(high)

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each source's share in the likeliest way for the worst member to fail."""
        shares = self._model.importance()
        if not self._model.fit_uncertainty:
            return shares
        # The fit counts as the normal source that would lower the index as far as it does.
        exact_fit = replace(self, _model=replace(self._model, fit_uncertainty=False))
        index, rest = exact_fit.reliability_index, 0.0
        if np.isfinite(index) and index and shares:
            rest = float(np.clip(self.reliability_index / index, 0, 1) ** 2)
        return {name: share * rest for name, share in shares.items()} | {FIT_SOURCE: 1 - rest}

    @cached_property
    def probability_if_weibull(self) -> dict[str, float]:
        """The failure probability when one source alone is Weibull, and the others log-normal."""
        sources, found = self._model.sources, {}
        for source in sources:
            if source.scatters and not source.pinned:
                families = ["weibull" if each is source else "lognormal" for each in sources]
                changed = replace(self, _model=replace(self._model, families=families))
                found[source.name] = changed.failure_probability
        return found

    def _failed_by(self, time: Array, scale: float) -> Array:
        """The probability of failure from new. It is cached, since searches and tables repeat."""
        if len(self._cache) > 10_000:
            self._cache.clear()
        keys = [(at, scale) for at in time.ravel().tolist()]
        if new := sorted({at for at, _ in keys if at and (at, scale) not in self._cache}):
            found = self._model.probability(np.array(new) / self.service, scale)
            self._cache.update(((at, scale), p) for at, p in zip(new, found.tolist(), strict=True))
        return np.reshape([self._cache.get(key, 0.0) for key in keys], time.shape)

    def _failing_between(self, start: Array, end: Array, scale: float) -> Array:
        """The probability of failure from `start` to `end`, given survival to `start`."""
        scale = check.one_positive("stress_scale", scale)
        before, after = self._failed_by(np.array([start, end]), scale)
        failing = np.clip((after - before) / np.maximum(1 - before, 1e-9), 0, 1)
        return np.where(1 - before > 1e-9, failing, 1.0)


def _solve_for_target(
    rising: Callable[[float], float], target: float, start: float, step: float, reach: float
) -> float:
    """Where a rising probability meets its target, or an infinity if it does not within `reach`."""

    def excess(x: float) -> float:  # in the reliability index, which is nearly straight
        over = float(np.clip(special.ndtri(rising(x)), -38, 9) - special.ndtri(target))
        return over if abs(over) > 1e-9 else 0.0  # which ends the search

    root = rising_root(excess, start, step=step, reach=reach, tolerance=1e-8, secant=True)
    return root if np.isinf(root) or excess(root) < 1e-6 else root - 1e-7  # a jump's safe side
