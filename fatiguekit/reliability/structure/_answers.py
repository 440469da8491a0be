"""A structure's probability of failure, and what design codes make of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.reliability.structure.model import FIT, Model


@dataclass(frozen=True, eq=False)
class Reliability(Displayable):
    """Of a structure over its `service`, given that it has lasted for `survived`.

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

    _model: Model = field(repr=False)
    service: float
    year: float | None = 1.0
    survived: float = 0.0
    _known: dict[tuple[float, float], float] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def failure_probability(self) -> float:
        """That any member fails within the service."""
        return float(self.probability(self.service))

    @property
    def reliability_index(self) -> float:
        """−Φ⁻¹ of `failure_probability`."""
        return float(-special.ndtri(self.failure_probability))

    def probability(self, time: ArrayLike, stress_scale: float = 1.0) -> Values:
        """That any member fails by `time`, with every stress multiplied by `stress_scale`.

        Args:
            time: from new, in the unit of `service`.
            stress_scale: a factor on every stress, no unit.
        """
        end = check.non_negative("time", time)
        return check.plain(self._between(np.minimum(self.survived, end), end, stress_scale))

    def annual_probability(
        self, time: ArrayLike | None = None, stress_scale: float = 1.0
    ) -> Values:
        """Of failure in the year that ends at `time`, given survival to its start.

        By default that is the last year of the service. A year partly survived counts whole.

        Args:
            time: from new, in the unit of `service`.
            stress_scale: a factor on every stress, no unit.
        """
        if self.year is None:
            raise InputError("An annual probability needs a service that is a time.")
        end = check.non_negative("time", self.service if time is None else time)
        start = np.where(end > self.survived, np.maximum(end - self.year, 0), end)
        return check.plain(self._between(start, end, stress_scale))

    def risk(self, *, annual: bool = False, stress_scale: float = 1.0) -> float:
        """What a target is held against: the service's probability, or that of its worst year.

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

        start: float | None = 0.0
        if annual:  # it falls again once the weak parts have failed, so its first rise is sought
            start = self._first_above(at, target, left)
        if start is None:
            return np.inf
        return float(self.survived + left * np.exp(_root(at, target, start, 1.0, 200)))

    def _first_above(
        self, at: Callable[[Values], Values], target: float, left: float
    ) -> float | None:
        """None if the annual probability stays below it while any structure is left."""
        for logs in (np.linspace(-5, 4, 19), np.linspace(4, 24, 41)):
            failed = self.probability(self.survived + left * np.exp(logs))
            # The first time at which none is left counts, if that came suddenly.
            counts = (failed < 1 - 1e-6) | np.append(True, failed[:-1] < 0.999)
            found = counts * at(logs)
            if 0.8 * target < found.max() <= target:  # a peak may lie between two of these
                logs = logs[found.argmax()] + np.linspace(-0.5, 0.5, 41)
                found = at(logs)
            if found.max() > target:
                return float(logs[np.argmax(found > target)])
            if not counts[-1]:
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

        return float(np.exp(_root(at, target, 0.0, 0.2, 40)))

    @cached_property
    def spot_probabilities(self) -> Array:
        """Of one member at each hot spot on its own, from the start of the service."""
        return self._model.each_alone()

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """On `failure_probability`, from the largest and the sum of the members' probabilities."""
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
        known = replace(self, _model=replace(self._model, fit_uncertainty=False)).reliability_index
        rest = (
            float(np.clip(self.reliability_index / known, 0, 1) ** 2)
            if np.isfinite(known) and known and shares
            else 0.0
        )
        return {name: share * rest for name, share in shares.items()} | {FIT: 1 - rest}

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
        """Each probability is kept, since the searches and the tables ask for many again."""
        if len(self._known) > 10_000:
            self._known.clear()
        keys = [(at, scale) for at in time.ravel().tolist()]
        if new := sorted({at for at, _ in keys if at and (at, scale) not in self._known}):
            found = self._model.probability(np.array(new) / self.service, scale)
            self._known.update(((at, scale), p) for at, p in zip(new, found.tolist(), strict=True))
        return np.reshape([self._known.get(key, 0.0) for key in keys], time.shape)

    def _between(self, start: Array, end: Array, scale: float) -> Array:
        before, after = self._failed_by(
            np.array([start, end]), check.one_positive("stress_scale", scale)
        )
        lasting = 1 - before
        return np.where(
            lasting > 1e-9, np.clip((after - before) / np.maximum(lasting, 1e-9), 0, 1), 1.0
        )


def _root(
    rising: Callable[[float], float], target: float, start: float, step: float, reach: float
) -> float:
    """Where a rising probability meets its target, or an infinity if it does not within `reach`."""

    @cache
    def excess(x: float) -> float:
        over = float(np.clip(special.ndtri(rising(x)), -38, 9) - special.ndtri(target))
        return over if abs(over) > 1e-9 else 0.0  # which ends the search

    direction, near = -1 if excess(start) > 0 else 1, start
    while abs(near - start) < reach:
        far = near + direction * step
        if direction * excess(far) >= 0:
            root = optimize.brentq(excess, near, far, xtol=1e-8)
            return float(root if excess(root) < 1e-6 else root - 1e-7)  # at a jump, its safe side
        # The index is nearly straight, so the next step aims a little past its secant's root.
        gain = direction * (excess(far) - excess(near))
        aim = 1.2 * abs(excess(far)) * step / gain if gain > 0 else np.inf
        near, step = far, float(np.clip(aim, step / 2, 8 * step))
    return direction * np.inf
