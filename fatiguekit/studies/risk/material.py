"""The `[material]` table of a B-life study."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.sn_tests import read_sn_tests
from fatiguekit.risk.exponents import Variation
from fatiguekit.risk.material import StressMaterial, fit_material
from fatiguekit.risk.specimens import Region, Specimens
from fatiguekit.studies.base import Column, Name, NonNegative, Positive, Section, Size, TableFile
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.keys import converted, exactly_one, reader_options, unit_factor

Slope = Annotated[float, Field(ge=0.1, le=200)]


class SpecimensSection(TableFile):
    """One set of tests, typed in or in a file."""

    max_stress: list[Size] | None = None
    cycles: list[Size] | None = None
    ratio: float | list[float] = -1.0
    yield_strength: Size | None = None
    ultimate_strength: Size | None = None
    region: int | list[int] | None = None
    stress_column: Column | None = None
    cycles_column: Column | None = None
    runout_column: Column | None = None
    runout_mark: Name | None = None
    multiplier: Positive | None = None
    stress_is: Literal["maximum", "amplitude", "range"] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "max_stress")
        exactly_one(self, "file", "cycles")
        if self.file is None and (self.stress_is or self.multiplier):
            raise ValueError("stress_is and multiplier go with a file.")
        return self

    def read(self, context: Context, unit: str) -> tuple[Specimens, dict[str, str]]:
        stress, cycles = np.array(self.max_stress or []), np.array(self.cycles or [])
        told: dict[str, str] = {}
        reversed_only = bool(np.all(np.equal(self.ratio, -1)))
        if self.file is not None:
            if self.stress_is is None and not reversed_only:
                raise InputError(
                    f"At a stress ratio other than −1, say what the stresses in {self.file} are: "
                    'stress_is = "maximum", "amplitude" or "range".'
                )
            keys = "stress_column", "cycles_column", "runout_column", "runout_mark", "multiplier"
            kind = "amplitude" if self.stress_is == "maximum" else self.stress_is
            tests = read_sn_tests(
                context.file(self.file), stress_is=kind, **reader_options(self, *keys)
            )
            if tests.runout.any():
                raise InputError(
                    f"{self.file} has run-outs, and this model takes failures only. Leave out the "
                    "stress levels at which tests ran out."
                )
            factor = unit_factor(self.file, tests.unit, unit, "Set the study's unit to match.")
            stress, cycles = tests.stress * factor, tests.cycles
            told = tests.read_as | converted(tests.unit, unit, factor)
            ratio = np.asarray(self.ratio)
            usable = ratio.shape in ((), stress.shape) and np.all(ratio < 1)  # or refused below
            if self.stress_is != "maximum" and usable:
                stress = 2 * stress / (1 - ratio)
        limits.refuse_above(limits.FITTED_TESTS, stress.size, "Tests in one set", "Give fewer.")
        specimens = Specimens(
            stress,
            cycles,
            ratio=self.ratio,
            yield_strength=self.yield_strength,
            ultimate_strength=self.ultimate_strength,
            region=self.region,
        )
        return specimens, told


class RegionSection(Section):
    up_to_cycles: Size | None = None
    exponent: Slope | Annotated[list[Slope], Field(min_length=2, max_length=2)] | None = None
    prior_exponent: Slope | None = None
    prior_weight: Annotated[NonNegative, Field(le=1e12)] = 0.0
    log_life_variance: Size | None = None


class TensilePoint(Section):
    strength: Size
    cycles: Size


class MaterialSection(SpecimensSection):
    variation: Variation = "uniform"
    max_scatter: Size | None = None
    heat_strength_ratio: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    heat_variance_ratio: Annotated[float, Field(ge=1, le=1000)] = 1.0
    tensile_point: TensilePoint | None = None
    regions: Annotated[list[RegionSection], Field(max_length=20)] = Field(default_factory=list)
    related: Annotated[list[SpecimensSection], Field(max_length=50)] = Field(default_factory=list)

    def fit(self, context: Context, unit: str) -> tuple[StressMaterial, dict[str, str]]:
        """The material, and what was understood of the file of its own tests."""
        tests, told = self.read(context, unit)
        related = []
        for each in self.related:
            context.progress(0, "Reading the related tests")
            related.append(each.read(context, unit)[0])
        point = self.tensile_point
        material = fit_material(
            tests,
            related=related,
            regions=[Region(**region.model_dump()) for region in self.regions],
            variation=self.variation,
            max_scatter=self.max_scatter,
            tensile_point=None if point is None else (point.strength, point.cycles),
            heat_strength_ratio=self.heat_strength_ratio,
            heat_variance_ratio=self.heat_variance_ratio,
        )
        return material, told
