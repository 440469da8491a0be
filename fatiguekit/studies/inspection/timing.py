"""How many of the load's cycles make one unit of the study's time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatiguekit.damage.crack_load import cycles_per_second
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load import BlockLoad, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.either import Repeated
from fatiguekit.units import seconds_in, spelling

_LONGER = {
    **dict.fromkeys(["week", "weeks"], 7 * 86400.0),
    **dict.fromkeys(["month", "months"], SECONDS_PER_YEAR / 12),
    **dict.fromkeys(["y", "yr", "yrs", "year", "years"], SECONDS_PER_YEAR),
}
_PASSES = ("repeat", "repeats", "pass", "passes")
_SMALL = 0.1
"""A range below this share of the largest may be noise."""


class Timing(NamedTuple):
    """The `rate` in use, and the load's `own`, if it has one. Both are cycles a unit of time."""

    rate: float
    own: float | None

    @property
    def disagrees(self) -> bool:
        return self.own is not None and abs(np.log(self.rate / self.own)) > 0.05


def timing(study: InspectionStudy, load: Repeated) -> Timing:
    unit, own = study.time_unit, _own_rate(study.time_unit, load)
    rate = 1.0 if unit == "cycles" else study.cycles_per_unit or own
    if rate is None:
        raise InputError(
            f"cycles_per_unit is missing: the load's cycles in one of the {unit}. It may be left "
            'out if time_unit is "repeats" of the load, or a time such as "hours" and the load is '
            "a spectrum, a record with its sample rate or blocks with their duration_s."
        )
    if own is None:
        _warn_of_the_count(study, load)
    if isinstance(load.load, BlockLoad) and _seconds(unit) is None:
        warn_unused(study.load, "load", ["duration_s"], f"when times are in {unit}")
    return Timing(rate, own)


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
    """Of a unit that may follow a word of its own, as in "flight hours"."""
    last = unit.split()[-1] if unit.split() else unit
    return seconds_in(last) or _LONGER.get(spelling(last))


def _own_rate(unit: str, load: Repeated) -> float | None:
    if spelling(unit) in _PASSES and not isinstance(load.load, SpectrumLoad):
        assert isinstance(load.acting, Cycles)
        return float(load.acting.count.sum())
    seconds, per_second = _seconds(unit), cycles_per_second(load.acting)
    return seconds and per_second and seconds * per_second


def _warn_of_the_count(study: InspectionStudy, load: Repeated) -> None:
    """A typed rate is easily that of other cycles than those counted here, and none can check."""
    form, cycles = load.load, load.acting
    if isinstance(form, SpectrumLoad) or not isinstance(cycles, Cycles):
        return
    counted, largest = cycles.count.sum(), cycles.range[cycles.count > 0].max()
    key = "service_life" if study.time_unit == "cycles" else "cycles_per_unit"
    remedy = 'Times in "repeats" of the load, or in hours of a timed one, need no count.'
    if isinstance(form, BlockLoad):
        gate_bites = counted < form.blocks.count.sum() * (1 - 1e-9)
    else:
        gate_bites = form.gate_range > _SMALL * largest
    if gate_bites:
        warn(
            DataWarning,
            f"{key} counts only the cycles as large as load.gate_range, {number(counted)} in a "
            f"pass. If you counted the smaller ones too, the growth is overstated. {remedy}",
        )
    small = cycles.count[cycles.range < _SMALL * largest].sum() / counted
    if isinstance(form, RecordLoad) and small > 0.5 and not form.gate_range:
        warn(
            DataWarning,
            f"{key} counts all of the record's {number(counted)} cycles, of which {small:.0%} are "
            "under a tenth of the largest. If those are noise that you did not count, the growth "
            f"is understated: leave them out by load.gate_range. {remedy}",
        )


def warn_of_two_rates(found: Timing, load: Repeated, risk: float) -> None:
    """`risk` is the chance of fracture without inspection, at the load's own rate."""
    gated = not isinstance(load.load, SpectrumLoad) and load.load.gate_range
    which = "only those as large as load.gate_range" if gated else "every one, noise too"
    warn(
        DataWarning,
        f"cycles_per_unit is {number(found.rate)}, but the load itself has {number(found.own)} "
        f"cycles in that time, counting {which}. The result is for {number(found.rate)}. At "
        f"the load's own rate a new part that is never inspected breaks with probability "
        f"{number(risk)}. Leave cycles_per_unit out, unless the load acts only part-time.",
    )
