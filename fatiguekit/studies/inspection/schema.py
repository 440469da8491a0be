"""The keys of an inspection study."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.damage.crack_geometry import Geometry, centre_crack, edge_crack
from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Option, Setting, listing
from fatiguekit.reliability.inspection.planning import SMALLEST_TARGET
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Name,
    Section,
    Size,
    SizeOrZero,
    Study,
    TableFile,
    Unit,
    column,
    declare,
    stress_unit,
)
from fatiguekit.studies.sections.keys import not_both, warn_unused
from fatiguekit.studies.sections.load import LoadSection
from fatiguekit.studies.sections.uncertainties import Uncertainties

LENGTH, TIME, INTENSITY = "{length_unit}", "{time_unit}", "{unit}√{length_unit}"
FITTED_KEYS = "coefficient", "exponent", "cv"
"""The keys of `growth` that a fit to measured paths replaces."""


class GeometrySection(Section):
    """The keys that give the geometry factor Y, of the part or of the specimens."""

    geometry: Literal["constant", "centre", "edge"] = declare(
        "Geometry",
        "The size is an edge crack's depth, or half a centre crack's length.",
        "constant",
        choices={"edge": "Edge crack", "centre": "Centre crack", "constant": "Constant factor"},
    )
    factor: Annotated[float, Field(ge=1e-3, le=1e3)] = declare(
        "Factor Y", "In K = Y S √(πa), where it is constant.", 1.0, usual=(0.5, 3, 0.01)
    )
    width: Size | None = declare("Width", "The whole width of the plate.", None, unit=LENGTH)

    @model_validator(mode="after")
    def _has_what_its_geometry_needs(self) -> Self:
        if self.geometry != "constant" and self.width is None:
            raise InputError(Key("width"), " is needed for this geometry.", code="missing-key")
        if self.geometry != "constant" and self.factor != 1:
            remedy = "Leave it out, or set ", Setting("geometry", "constant"), "."
            raise InputError(Key("factor"), " does not apply. ", remedy, code="conflicting-keys")
        return self

    def warn_of_unused_width(self, table: str) -> None:
        if self.geometry == "constant":
            plates = Option("geometry", "edge"), " or ", Option("geometry", "centre")
            warn_unused(self, table, ["width"], ("with a constant factor. Choose ", plates))

    def geometry_factor(self) -> Geometry:
        if self.geometry == "constant" or self.width is None:
            return self.factor
        return (centre_crack if self.geometry == "centre" else edge_crack)(self.width)


class CrackSection(GeometrySection):
    initial_mean: Size = declare("Mean initial size", "The mean crack in a new part.", unit=LENGTH)
    initial_cv: Annotated[float, Field(ge=0, le=5)] = declare(
        "CV of the initial size", "Its standard deviation over its mean.", usual=(0.1, 1.5, 0.01)
    )
    distribution: Literal["lognormal", "weibull"] = declare(
        "Initial sizes are",
        "The upper tail governs the probability of fracture.",
        "lognormal",
        choices={"lognormal": "Log-normal"},
    )
    peak_stress: Size | None = declare(
        "Peak stress",
        "It sets the critical crack size. By default it is the load's highest stress, or a "
        "spectrum's expected maximum.",
        None,
        unit=STRESS,
    )
    critical_size: Size | None = declare(
        "Largest crack allowed",
        "Such as a wall's thickness. By default the toughness alone sets it.",
        None,
        unit=LENGTH,
    )


class GrowthSection(Section):
    coefficient: Annotated[float, Field(ge=1e-120, le=1e6)] | None = declare(
        "Median C", "The growth in one cycle at ΔK = 1.", None
    )
    exponent: Annotated[float, Field(ge=1, le=12)] | None = declare(
        "Paris exponent m", "In da/dN = C ΔK^m. It sets the unit of C.", None, usual=(2, 5, 0.1)
    )
    cv: Annotated[float, Field(ge=0, le=3)] | None = declare(
        "CV of C", "Its scatter from part to part.", None, usual=(0.1, 0.8, 0.01)
    )
    threshold_range: SizeOrZero = declare(
        "Threshold ΔK", "A smaller range grows no crack.", 0.0, unit=INTENSITY
    )
    toughness: Size = declare(
        "Fracture toughness", "K at fracture. 1 MPa√m is 31.62 MPa√mm.", unit=INTENSITY
    )


class PathsSection(TableFile, GeometrySection):
    file: Name = declare("File", "Rows of specimen, cycles and size.")
    stress_range: Size = declare(
        "Stress range of the tests", "The same for all specimens.", unit=STRESS
    )
    size_column: Column | None = column("crack size")
    cycles_column: Column | None = column("cycles")
    specimen_column: Column | None = column("specimen")
    multiplier: Size | None = declare("Cycles in one unit", "1000 for cycles in thousands.", None)


class DetectionSection(Section):
    a50: Size = declare("Size a50", "The size with a 50 % probability of detection.", unit=LENGTH)
    a90: Size = declare(
        "Detectable size",
        "The size a90, which has a 90 % probability of detection.",
        unit=LENGTH,
        usual=(0.5, 20, 0.01),
        log=True,
    )
    form: Literal["lognormal", "log-logistic"] = declare(
        "Detection (POD) curve",
        "The log-logistic one misses more of the large cracks.",
        "lognormal",
        choices={"lognormal": "Log-normal"},
    )


class PastSection(Section):
    inspections: Annotated[list[Size], Field(max_length=limits.INSPECTIONS)] = declare(
        "Inspections with no detection", "Times from new, such as 5000; 12000.", [], unit=TIME
    )
    age: Size | None = declare(
        "Age now", "By default it is the age at the last inspection.", None, unit=TIME
    )
    detection: DetectionSection | None = declare(
        "Past inspections used another method",
        "Otherwise they have the same detection curve as the planned ones.",
        None,
    )

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if np.any(np.diff(self.inspections) <= 0):
            raise InputError(Key("inspections"), " must be times that rise.", code="out-of-range")
        if self.age is not None and self.inspections and self.age < self.inspections[-1]:
            rule = " must be at least the time of the last inspection."
            raise InputError(Key("age"), rule, code="out-of-range")
        return self


class InspectionStudy(Study):
    """Times are in `time_unit`. Without `interval` or `times`, the target sets the interval."""

    kind: Literal["inspection"] = "inspection"
    unit: Unit = stress_unit("MPa")
    length_unit: Literal["mm", "m", "in"] = declare(
        "Unit of length",
        "It applies to sizes, C and K. Nothing is converted.",
        "mm",
        choices={"mm": "mm", "m": "m", "in": "in"},
    )
    time_unit: Unit = declare(
        "Unit of time", "Such as hours, flights, cycles, or repeats of the load.", "cycles"
    )
    cycles_per_unit: Size | None = declare(
        "Cycles in that unit",
        "Count every cycle above the noise gate. By default the load's duration gives the rate.",
        None,
    )
    service_life: Size = declare("Service life", "The target must hold over it.", unit=TIME)
    target: Annotated[float, Field(ge=SMALLEST_TARGET, lt=1)] = declare(
        "Target",
        "The accepted probability of fracture in the service life.",
        usual=(1e-9, 1e-2, 0.1),
        log=True,
    )
    interval: Size | None = declare(
        "Interval",
        "The time between inspections.",
        None,
        unit=TIME,
        usual=(100, 1e5, 0.01),
        log=True,
    )
    times: Annotated[list[Size], Field(max_length=limits.UNEVEN_INSPECTIONS)] | None = declare(
        "Inspection times",
        "An uneven schedule, from new, in place of an interval.",
        None,
        unit=TIME,
    )
    least_life: SizeOrZero | None = declare(
        "Minimum life (Lukens)",
        "For Lukens' approximation. By default it is matched to the final probability.",
        None,
        unit=TIME,
    )
    mixed: bool = declare(
        "Mix the cycles evenly", "For a histogram, whose rows are in no real order.", False
    )
    load: LoadSection = declare("Load", "A record, blocks or a spectrum, which repeats.")
    crack: CrackSection = declare("Crack", "Its geometry, and its initial and critical sizes.")
    growth: GrowthSection = declare("Growth", "Paris' law, from the threshold to fracture.")
    paths: PathsSection | None = declare(
        "Measured paths", "Crack paths, to which C, m and the CV of C are fitted.", None
    )
    detection: DetectionSection = declare("Detection", "What the planned inspections can find.")
    uncertainties: Uncertainties = declare(
        "Uncertainties",
        "Each multiplies the stress or the life. A shared one is common to a part and its "
        "replacements.",
        [],
    )
    past: PastSection | None = declare(
        "The part is already in service",
        "The plan then starts at its age, and takes credit for inspections that found nothing.",
        None,
    )

    @property
    def past_inspections(self) -> list[float]:
        return self.past.inspections if self.past else []

    @property
    def age(self) -> float:
        """The time that the part has survived. The plan starts there."""
        return (self.past and self.past.age) or max(self.past_inspections, default=0.0)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        within_life = " lie within ", Key("service_life"), ", which counts from new."
        if self.times is not None and self.interval is not None:
            raise not_both("interval", "times")
        if np.any(np.diff([*(self.times or []), self.service_life]) <= 0):
            raise InputError(Key("times"), " must rise, and", within_life, code="out-of-range")
        if self.age >= self.service_life:
            latest = Key("past.age" if self.past and self.past.age else "past.inspections")
            raise InputError(latest, " must", within_life, code="out-of-range")
        if self.times and self.times[0] <= self.age:
            rule = f" count from new, and must come after the age, {self.age:g}."
            raise InputError(Key("times"), rule, code="out-of-range")
        if self.time_unit == "cycles" and self.cycles_per_unit not in (None, 1):
            rule = " must be 1 when times are in cycles."
            raise InputError(Key("cycles_per_unit"), rule, code="conflicting-keys")
        for key in FITTED_KEYS:
            if (getattr(self.growth, key) is None) == (self.paths is None):
                code = "conflicting-keys" if self.paths else "missing-key"
                either = listing([f"growth.{key}", "paths"], "or")
                raise InputError("Give ", either, ": one of the two.", code=code)
        return self
