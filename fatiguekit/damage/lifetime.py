"""A lifetime of load, from cases that each fill a share of the time or happen so many times."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fatiguekit import check
from fatiguekit.damage.exposure import Exposure
from fatiguekit.damage.miner import SECONDS_PER_YEAR, working_unit
from fatiguekit.damage.record import record_damage
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, concerning
from fatiguekit.loads.counting import rainflow
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.messages import Key, listing

SHARE_TOLERANCE = 1e-6
NEGLIGIBLE_SHARE = 0.05
"""The share of the damage below which a case is not warned of for its method or its record."""


@dataclass(frozen=True, eq=False)
class LoadCase(Displayable):
    """A `load` that fills a `share` of the service, or is an event with so many `occurrences`.

    A record is counted with its residue as half cycles. An event that is a spectrum or a
    distribution of ranges lasts for `duration_s`. `mean` and `method` are a spectrum's.

    Args:
        name: of the case, unique in its Lifetime.
        load: a History, Cycles, Spectrum or WeibullRanges, in its own unit of stress.
        share, occurrences: of the time, or in the whole service; give one. No unit.
        duration_s: of one event, in s.
        mean: the static stress, in the load's unit.
        method: as in `spectral_damage_rate`.

    >>> lifts = LoadCase("Lifts", Cycles.from_amplitudes(100), occurrences=5e4)
    >>> round(Lifetime([lifts], years=20).damage(SNCurve(1000, 5)), 6)
    0.5
    """

    name: str
    load: History | Cycles | Spectrum | WeibullRanges
    share: float | None = field(default=None, kw_only=True)
    occurrences: float | None = field(default=None, kw_only=True)
    duration_s: float | None = field(default=None, kw_only=True)
    mean: float = field(default=0.0, kw_only=True)
    method: str = field(default="dirlik", kw_only=True)
    _record: History | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.load, History):
            vars(self).update(_record=self.load, load=rainflow(self.load))
        if not isinstance(self.load, Cycles | Spectrum | WeibullRanges):
            rule = (
                f" must be a History, Cycles, a Spectrum or WeibullRanges, not {self.load!r:.60}."
            )
            raise InputError(Key("load"), rule, code="wrong-type")
        if isinstance(self.load, Spectrum) and self.load.density.ndim != 1:
            remedy = "Make a case of each."
            raise InputError(Key("load"), f" is a stack of spectra. {remedy}", code="wrong-shape")
        if not isinstance(self.load, Spectrum) and (self.mean or self.method != "dirlik"):
            names = listing(["mean", "method"])
            raise InputError(names, " go with a Spectrum.", code="conflicting-keys")
        self.passes(1.0)

    def passes(self, service_s: float) -> float:
        """How often the load is applied in a service: passes of its cycles, or else seconds of it.

        Args:
            service_s: the length of the service, in s.

        >>> minute = Cycles.from_amplitudes(100, duration_s=60)
        >>> LoadCase("Running", minute, share=0.5).passes(3600)
        30.0
        """
        case = self.name, self.share, self.occurrences, service_s
        if isinstance(self.load, Cycles):
            return passes(*case, self.duration_s or self.load.duration_s)
        return passes(*case, 1.0, self.duration_s, steady=True)


def passes(
    name: str,
    share: float | None,
    occurrences: float | None,
    service_s: float,
    pass_s: float | None,
    event_s: float | None = None,
    *,
    steady: bool = False,
) -> float:
    """How many passes of `pass_s` a case makes. An event of a `steady` load lasts `event_s`."""
    case = f"the case {name!r:.60}"
    if (share is None) == (occurrences is None):
        either = f"Give {case} a ", Key("share"), " or its ", Key("occurrences")
        code = "missing-key" if share is None else "conflicting-keys"
        raise InputError(either, ": one of the two.", code=code)
    if occurrences is not None:
        if steady and event_s is None:
            length = f"Give {case} the ", Key("duration_s"), " of one occurrence."
            raise InputError(length, code="missing-key")
        count = check.one_non_negative(f"The occurrences of {case}", occurrences)
        each = check.one_positive("duration_s", event_s or 0) / (pass_s or 1) if steady else 1
        return count * each
    if pass_s is None:
        lack = f"The load of {case} has no duration, so it cannot fill a share of the time. "
        remedy = (
            "Give a record its ",
            Key("sample_rate_hz"),
            ", or blocks their ",
            Key("duration_s"),
        )
        raise InputError(lack, remedy, ".", code="missing-key")
    part = check.scalar("share", check.between(f"The share of {case}", share or 0, 0, 1))
    return part * service_s / check.one_positive("duration_s", pass_s)


def time_at_rest(shares: Sequence[float | None]) -> float:
    """The share of the time that the cases' `shares` leave. They are never rescaled."""
    total = sum(share or 0 for share in shares)
    if total > 1 + SHARE_TOLERANCE:
        excess = f"The cases' shares sum to {total:.8g}, which is more than all of the time."
        raise InputError(
            excess, " Each share is a fraction of one.", code="out-of-range", key="cases"
        )
    return 1 - total if total < 1 - SHARE_TOLERANCE else 0.0


@dataclass(frozen=True, eq=False)
class Lifetime(Displayable):
    """The `cases` of a service of so many `years`. Time that their shares leave is at rest.

    Args:
        cases: each a LoadCase.
        years: the service, in years of 365.25 days.

    >>> lifts = LoadCase("Lifts", Cycles.from_amplitudes(100), occurrences=5e4)
    >>> round(Lifetime([lifts], years=20).damage(SNCurve(1000, 5)), 6)
    0.5
    """

    cases: Sequence[LoadCase]
    years: float

    def __post_init__(self) -> None:
        check.one_positive("years", self.years)
        if not self.cases or not all(isinstance(case, LoadCase) for case in self.cases):
            rule = " must be a list of one or more LoadCase."
            raise InputError(Key("cases"), rule, code="wrong-type")
        if len({case.name for case in self.cases}) < len(self.cases):
            clash = "Two cases have one name. Give each its own."
            raise InputError(clash, code="duplicate-name", key="cases")
        time_at_rest([case.share for case in self.cases])

    def damage(self, curve: SNCurve, correction: Correction = None) -> float:
        """D = T Σ share · rate of damage + Σ occurrences · damage of one.

        Args:
            curve: the S-N curve. A load in another unit of stress is converted to its unit.
            correction: for mean stress, in its own unit or else the curve's; None ignores means.

        >>> lifts = LoadCase("Lifts", Cycles.from_amplitudes(100), occurrences=5e4)
        >>> round(Lifetime([lifts], years=20).damage(SNCurve(1000, 5)), 6)
        0.5
        """
        return sum(self.damage_by_case(curve, correction).values())

    def damage_by_case(self, curve: SNCurve, correction: Correction = None) -> dict[str, float]:
        """The Miner sum of each case over the whole service, by name.

        Args:
            curve: the S-N curve. A load in another unit of stress is converted to its unit.
            correction: for mean stress, in its own unit or else the curve's; None ignores means.

        >>> lifts = LoadCase("Lifts", Cycles.from_amplitudes(100), occurrences=5e4)
        >>> round(Lifetime([lifts], years=20).damage_by_case(SNCurve(1000, 5))["Lifts"], 6)
        0.5
        """
        exposures = zip(self.cases, case_exposures(self, curve, correction), strict=True)
        return {case.name: exposure.damage(curve, correction) for case, exposure in exposures}

    def equivalent_range(self, exponent: float, reference_cycles: float | None = None) -> float:
        """The constant range that does the same damage on one slope, with the means ignored.

        It acts for `reference_cycles`, by default one a second for the whole service. Its unit is
        that of the first case that has one.

        Args:
            exponent: the S-N exponent β, no unit.
            reference_cycles: in cycles.

        >>> lifts = LoadCase("Lifts", Cycles.from_amplitudes(100), occurrences=5e4)
        >>> round(Lifetime([lifts], years=20).equivalent_range(3, 4e5), 6)
        100.0
        """
        count = self.years * SECONDS_PER_YEAR if reference_cycles is None else reference_cycles
        unit = next((case.load.unit for case in self.cases if case.load.unit), "")
        slope = SNCurve(0.5, exponent, unit=unit)
        exposure = Exposure.total(_exposure(case, self.years, slope) for case in self.cases)
        return exposure.equivalent_range(exponent, check.one_positive("reference_cycles", count))


def case_exposures(lifetime: Lifetime, curve: SNCurve, correction: Correction) -> list[Exposure]:
    """The exposure of each case, in one unit. Warns of each poor record that matters."""
    check.instance("curve", curve, SNCurve)
    cases = lifetime.cases
    curve = replace(curve, unit=working_unit(curve.unit, *(case.load for case in cases)))
    for case in cases:
        if case.mean and correction is None:
            has_a_mean = f"The case {case.name!r:.60} has a mean, so it needs a "
            raise InputError(has_a_mean, Key("correction"), ".", code="missing-key")
    exposures = [_exposure(case, lifetime.years, curve) for case in cases]
    if any(case._record for case in cases):
        damages = [each.damage(curve, correction) for each in exposures]
        for case, damage in zip(cases, damages, strict=True):
            if case._record and NEGLIGIBLE_SHARE * sum(damages) < damage < math.inf:
                with concerning(case=case.name):
                    record_damage(case._record, curve, correction)  # for its warnings
    return exposures


def _exposure(case: LoadCase, years: float, curve: SNCurve) -> Exposure:
    """The cycles of one case over a service of so many years."""
    assert not isinstance(case.load, History)
    one_pass = Exposure.of(case.load, curve, method=case.method, mean=case.mean)
    return one_pass.times(case.passes(years * SECONDS_PER_YEAR))
