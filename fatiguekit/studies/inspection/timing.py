"""How many of the load's cycles make one unit of the study's time."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatiguekit.damage.crack_load import cycles_per_second
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.messages import Key
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load import BlockLoad, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.either import Repeated
from fatiguekit.units import seconds_in, spelling

_SECONDS_IN_LONG_UNITS = {
    **dict.fromkeys(["week", "weeks"], 7 * 86400.0),
    **dict.fromkeys(["month", "months"], SECONDS_PER_YEAR / 12),
    **dict.fromkeys(["y", "yr", "yrs", "year", "years"], SECONDS_PER_YEAR),
}
_PASSES = ("repeat", "repeats", "pass", "passes")
_GATE = Key("load.gate_range")
_NOISE_SHARE = 0.1
"""A range below this share of the largest may be noise."""


class CycleRates(NamedTuple):
    """The rate `in_use`, and the load's `own` if it has one, in cycles per unit of time."""

    in_use: float
    own: float | None


def cycle_rates(study: InspectionStudy, load: Repeated) -> CycleRates:
    """The typed rate if there is one, and otherwise the load's own."""
    unit, own = study.time_unit, _own_rate(study.time_unit, load)
    rate = 1.0 if unit == "cycles" else study.cycles_per_unit or own
    if rate is None:
        raise InputError(
            (Key("cycles_per_unit"), f" is missing: the load's cycles in one of the {unit}. "),
            ("It may be left out if ", Key("time_unit")),
            ' is "repeats" of the load, or a time such as "hours" and the load is a spectrum, a '
            "record with its sample rate or blocks with their duration.",
            code="missing-key",
        )
    if own is None:
        _warn_of_miscounting(study, load)
    if isinstance(load.load, BlockLoad) and _seconds(unit) is None:
        warn_unused(study.load, "load", ["duration_s"], f"when times are in {unit}")
    return CycleRates(rate, own)


def with_rests(study: InspectionStudy, load: Repeated, exponent: float) -> tuple[Repeated, float]:
    """The load with cycles that keep pace with time, and by what factor it has more of them."""
    if load.timeline is None or study.time_unit == "cycles" or study.mixed:
        return load, 1.0
    assert isinstance(load.acting, Cycles)
    largest = load.acting.range.max() or 1.0
    if (pace := load.timeline.pace(lambda ranges: (ranges / largest) ** exponent)) is None:
        return load, 1.0
    paced = pace.with_rests(load.acting)
    return replace(load, acting=paced), float(paced.count.sum() / load.acting.count.sum())


def _seconds(unit: str) -> float | None:
    """The seconds in a unit of time, which may follow another word, as in "flight hours"."""
    last = unit.split()[-1] if unit.split() else unit
    return seconds_in(last) or _SECONDS_IN_LONG_UNITS.get(spelling(last))


def _own_rate(unit: str, load: Repeated) -> float | None:
    """The load's cycles in one `unit`, if that is a pass, or a time and the load is timed."""
    if spelling(unit) in _PASSES and not isinstance(load.load, SpectrumLoad):
        assert isinstance(load.acting, Cycles)
        return float(load.acting.count.sum())
    seconds, per_second = _seconds(unit), cycles_per_second(load.acting)
    return seconds and per_second and seconds * per_second


def _warn_of_miscounting(study: InspectionStudy, load: Repeated) -> None:
    """Warn if a typed number of cycles may count other cycles than the load's gate lets through."""
    form, cycles = load.load, load.acting
    if isinstance(form, SpectrumLoad) or not isinstance(cycles, Cycles):
        return
    counted, largest = cycles.count.sum(), cycles.range[cycles.count > 0].max()
    key = Key("service_life" if study.time_unit == "cycles" else "cycles_per_unit")
    remedy = 'Times in "repeats" of the load, or in hours of a timed one, need no count.'
    if isinstance(form, BlockLoad):
        gate_removes_cycles = counted < form.blocks.count.sum() * (1 - 1e-9)
    else:
        gate_removes_cycles = form.gate_range > _NOISE_SHARE * largest
    if gate_removes_cycles:
        warn(
            DataWarning,
            (key, " counts only the cycles as large as ", _GATE, f", {number(counted)} in a pass."),
            f" If you counted the smaller ones too, the growth is overstated. {remedy}",
            code="gated-cycles",
        )
    small = cycles.count[cycles.range < _NOISE_SHARE * largest].sum() / counted
    if isinstance(form, RecordLoad) and small > 0.5 and not form.gate_range:
        warn(
            DataWarning,
            (key, f" counts all of the record's {number(counted)} cycles, of which {small:.0%} "),
            "are under a tenth of the largest. If those are noise that you did not count, the ",
            ("growth is understated: leave them out by ", _GATE, f". {remedy}"),
            code="noise-cycles",
        )


def warn_if_rates_differ(
    rates: CycleRates, load: Repeated, risk_at: Callable[[float], float]
) -> None:
    """Warn if a typed rate is not the load's own. `risk_at` a rate is that of no inspection."""
    if not rates.own or abs(np.log(rates.in_use / rates.own)) <= 0.05:
        return
    gated = not isinstance(load.load, SpectrumLoad) and load.load.gate_range
    key, typed, own = Key("cycles_per_unit"), number(rates.in_use), number(rates.own)
    warn(
        DataWarning,
        (key, f" is {typed}, but the load itself has {own} cycles in that time, counting "),
        ("only those as large as ", _GATE) if gated else "every one, noise too",
        f". The result is for {typed}. At the load's own rate a new part that is never inspected "
        f"breaks with probability {number(risk_at(rates.own))}. ",
        ("Leave ", key, " out, unless the load acts only part-time."),
        code="conflicting-rates",
    )
