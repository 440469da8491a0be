"""The inspection study: crack growth, the risk under a schedule, and the interval for a target."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import optimize, special

from fatiguekit import limits
from fatiguekit._checks import Array
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.inspection import (
    SMALLEST_TARGET,
    CrackedPart,
    Detection,
    InspectionRisk,
    detection_curve,
    inspection_risk,
    longest_interval,
)
from fatiguekit.studies.base import Study, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.inspection_findings import Outcome, Sample, findings
from fatiguekit.studies.inspection_inputs import (
    Crack,
    DetectionSection,
    Growth,
    Measured,
    PathsSection,
)
from fatiguekit.studies.result import Findings
from fatiguekit.studies.sequence import Loading, LoadSection, Size, SizeOrZero

_PARTS_DRAWN = 24


class InspectionStudy(Study):
    """Times are in `time_unit`. Without `interval` or `times`, the target sets the interval."""

    kind: Literal["inspection"] = "inspection"
    unit: Unit = "MPa"
    length_unit: Literal["mm", "m", "in"] = "mm"
    time_unit: Unit = "cycles"
    cycles_per_unit: Size | None = None
    service_life: Size
    target: Annotated[float, Field(ge=SMALLEST_TARGET, lt=1)]
    interval: Size | None = None
    times: Annotated[list[Size], Field(max_length=limits.UNEVEN_INSPECTIONS)] | None = None
    least_life: SizeOrZero | None = None
    load: LoadSection
    crack: Crack
    growth: Growth
    paths: PathsSection | None = None
    detection: DetectionSection

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.interval is not None and self.times is not None:
            raise ValueError("Give interval or times, not both.")
        if np.any(np.diff([*(self.times or []), self.service_life]) <= 0):
            raise ValueError("times must rise, and lie within service_life.")
        if self.time_unit != "cycles" and self.cycles_per_unit is None:
            raise ValueError("cycles_per_unit is missing: the load cycles in one time_unit.")
        if self.time_unit == "cycles" and self.cycles_per_unit not in (None, 1):
            raise ValueError('cycles_per_unit must be 1 when time_unit is "cycles".')
        for key in ("coefficient", "exponent", "cv"):
            if (getattr(self.growth, key) is None) == (self.paths is None):
                raise ValueError(f"Give growth.{key} or measured [paths]: one of the two.")
        return self

    def compute(self, context: Context) -> Findings:
        loading, measured = self.load.read(context, self.unit), None
        if (paths := self.paths) is not None:
            unit = self.length_unit
            measured = context.step("paths", (paths, unit), lambda: paths.measure(context, unit))
        model = self.unit, self.length_unit, self.load, self.crack, self.growth, self.paths
        part = context.step("part", model, lambda: self._part(loading, measured))
        detection = detection_curve(**self.detection.model_dump())
        rate = self.cycles_per_unit or 1.0
        life = self.service_life * rate

        def search() -> InspectionRisk | str:
            context.progress(0, "Finding the interval")
            try:
                return longest_interval(part, detection, life, self.target)
            except InputError as error:
                return str(error)

        best = context.step("interval", (model, self.detection, life, self.target), search)
        if self.times is not None:
            risk = inspection_risk(part, detection, life, times=np.multiply(self.times, rate))
        elif self.interval is not None:
            risk = inspection_risk(part, detection, life, interval=self.interval * rate)
        elif isinstance(best, str):
            raise InputError(best)
        else:
            risk = best
        if isinstance(best, str):
            warn(RangeWarning, best)

        cycles = np.linspace(0, life, 161)
        least = self.least_life
        shift = _matching_least_life(part, risk) if least is None else least * rate
        outcome = Outcome(
            rate=rate,
            critical_size=part.growth.critical_size,
            median_life=part.growth.life(part.initial_size.median()),
            risk=risk,
            longest=None if isinstance(best, str) else best,
            cycles=cycles,
            uninspected=part.failure_probability(cycles),
            least_life=shift,
            shortcut=part.failure_probability(cycles, shift),
            sample=_sample(part, detection, risk),
            measured=measured,
        )
        return findings(self, loading, outcome)

    def _part(self, loading: Loading, measured: Measured | None) -> CrackedPart:
        given, crack = self.growth, self.crack
        c, b, cv = given.coefficient or 0, given.exponent or 0, given.cv or 0
        if measured is not None:
            c, b, cv = measured.fit.coefficient, measured.fit.exponent, measured.fit.coefficient_cv
        law = ParisLaw(c, b, toughness=given.toughness, threshold_range=given.threshold_range)
        growth = crack_growth(
            law, loading.load, crack.geometry_factor(), peak_stress=crack.peak_stress
        )
        size = FAMILIES[crack.distribution](mean=crack.initial_mean, cv=crack.initial_cv)
        if size.median() >= growth.critical_size:
            raise InputError(
                f"The crack is critical from the start: half of all are above {size.median():.3g} "
                f"{self.length_unit}, and the part breaks at {growth.critical_size:.3g}. Lower the "
                f"stress, or check that the toughness is in {self.unit}√{self.length_unit}."
            )
        if crack.geometry != "constant" and crack.width:
            ligament = 1 - growth.critical_size / crack.width * (1 + (crack.geometry == "centre"))
            if ligament < 0.3:
                warn(
                    RangeWarning,
                    f"The critical crack leaves {ligament:.0%} of the width. The rest may yield "
                    "before it fractures, which is not checked here.",
                )
        return CrackedPart(growth, size, cv)


def _matching_least_life(part: CrackedPart, risk: InspectionRisk) -> float:
    """The least life that gives an uninspected part the same risk at the end of its service."""
    life = risk.cycles[-1]

    def excess(least: float) -> float:
        shortcut = part.failure_probability(life, least)
        return float(np.log((shortcut + 1e-30) / (risk.failure_probability + 1e-30)))

    if excess(0) <= 0 or not risk.inspections.size:
        return 0.0
    return float(life if excess(life) >= 0 else optimize.brentq(excess, 0, life, rtol=1e-6))


def _sample(part: CrackedPart, detection: Detection, risk: InspectionRisk) -> Sample:
    """A few parts, always the same ones, to show what the probabilities are made of."""
    random, growth = np.random.default_rng(0), part.growth
    ranks = (random.permutation(_PARTS_DRAWN) + 0.5) / _PARTS_DRAWN
    start = np.clip(part.initial_size.ppf(ranks), growth.size[0], growth.critical_size * (1 - 1e-9))
    speed = np.exp(np.sqrt(np.log1p(part.coefficient_cv**2)) * special.ndtri(np.sort(ranks)))
    breaks = growth.life(start) / speed

    def size_at(cycles: Array) -> Array:
        return np.asarray(growth.size_after(start[:, None], speed[:, None] * cycles))

    # A crack is found at the first inspection where the chance of having missed it all along
    # falls below a number drawn for it.
    missed = np.cumprod(1 - detection(size_at(risk.inspections)), axis=1)
    seen = (missed < random.random((_PARTS_DRAWN, 1))) & (risk.inspections < breaks[:, None])
    found = np.where(seen, risk.inspections, np.inf).min(axis=1, initial=np.inf)
    end = np.minimum(breaks, risk.cycles[-1])
    stop, share = np.minimum(found, end), 1 - np.linspace(1, 0, 20) ** 2
    served, spared = stop[:, None] * share, stop[:, None] + (end - stop)[:, None] * share
    return Sample(served, size_at(served), spared, size_at(spared), np.isfinite(found))
