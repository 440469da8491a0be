"""The `[material]` table of a B-life study."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import DataWarning, InputError, collect_warnings, warn
from fatiguekit.files.sn_tests import read_sn_tests, stated_ratios
from fatiguekit.files.source import Source
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import one_group
from fatiguekit.risk.exponents import Variation
from fatiguekit.risk.material import Material, fit_material
from fatiguekit.risk.specimens import Region, Specimens, StrainSpecimens
from fatiguekit.risk.strain import fit_strain_material
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, NonNegative, Positive, Section, Size, TableFile
from fatiguekit.studies.sections.keys import (
    LIVES_OPTIONS,
    converted,
    exactly_one,
    only_with_a_file,
    reader_options,
    unit_factor,
    warn_unused,
)

Slope = Annotated[float, Field(ge=0.1, le=200)]
ReadAs = dict[str, dict[str, str]]
"""What was understood of each file, by what the file holds."""


class SpecimensSection(TableFile):
    """One set of tests, typed in or in a file. Tests in strain are typed."""

    max_stress: list[Size] | None = None
    cycles: list[Size] | None = None
    total_strain: list[Size] | None = None
    plastic_strain: list[Size] | None = None
    tensile_strain: list[Size] | None = None
    ratio: float | list[float] = -1.0
    yield_strength: Size | None = None
    ultimate_strength: Size | None = None
    region: int | list[int] | None = None
    stress_column: Column | None = None
    cycles_column: Column | None = None
    runout_column: Column | None = None
    runout_mark: Name | None = None
    multiplier: Positive | None = None
    count_column: Column | None = None
    group: Name | None = None
    group_column: Column | None = None
    stress_is: Literal["maximum", "amplitude", "range"] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "max_stress", "total_strain")
        exactly_one(self, "file", "cycles")
        if self.file is None and (self.stress_is or self.multiplier):
            raise ValueError("stress_is and multiplier go with a file.")
        only_with_a_file(self, "count_column", "group", "group_column")
        if self.in_strain != (self.plastic_strain is not None):
            raise ValueError("total_strain and plastic_strain go together.")
        if self.in_strain:
            self._refuse("stress", "ratio", "region", "yield_strength", "ultimate_strength")
        else:
            self._refuse("strain", "tensile_strain")
        return self

    @property
    def in_strain(self) -> bool:
        return self.total_strain is not None

    def _refuse(self, form: str, *keys: str) -> None:
        for key in keys:
            if getattr(self, key) not in (None, -1, []):
                raise ValueError(f"{key} goes with tests in {form}.")

    def strain_tests(self) -> StrainSpecimens:
        given = self.total_strain, self.cycles, self.plastic_strain, self.tensile_strain
        total, cycles, plastic, tensile = (each or [] for each in given)
        limits.refuse_above(limits.FITTED_TESTS, len(total), "Tests in one set", "Give fewer.")
        return StrainSpecimens(total, cycles, plastic, tensile)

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
            keys = "stress_column", "cycles_column", *LIVES_OPTIONS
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
            self._warn_of_the_files_ratio(context.file(self.file), tests.read_as["Stress"])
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
        if self.ultimate_strength is not None and np.any(stress > self.ultimate_strength):
            warn(
                DataWarning,
                f"A test's stress, {stress.max():g}, is above its ultimate_strength, "
                f"{self.ultimate_strength:g}. Are the units alike?",
            )
        return specimens, told

    def _warn_of_the_files_ratio(self, source: Source, stress: str) -> None:
        with collect_warnings():  # the reader has given them
            table = read_table(source, **reader_options(self))
            table = one_group(table, self.group_column, self.group)[0]
            found = stated_ratios(table, stress, self.stress_is or "amplitude")
        ratios = found[1][np.isfinite(found[1])] if found else np.empty(0)
        if found and ratios.size and abs(np.median(ratios) - np.median(self.ratio)) > 0.05:
            warn(
                DataWarning,
                f"{self.file}: by {found[0]}, the tests' stress ratio is {np.median(ratios):.2g}, "
                f"but they are taken at {np.median(self.ratio):g}. Set material.ratio, and "
                "stress_is.",
            )


class RegionSection(Section):
    up_to_cycles: Size | None = None
    exponent: Slope | Annotated[list[Slope], Field(min_length=2, max_length=2)] | None = None
    prior_exponent: Slope | None = None
    prior_weight: Annotated[NonNegative, Field(le=1e12)] = 0.0
    log_life_variance: Size | None = None

    def region(self) -> Region:
        return Region(**self.model_dump())


class TensilePoint(Section):
    strength: Size
    cycles: Size


class MaterialSection(SpecimensSection):
    variation: Variation = "uniform"
    fit_uncertainty: bool = False
    max_scatter: Size | None = None
    heat_strength_ratio: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    heat_variance_ratio: Annotated[float, Field(ge=1, le=1000)] = 1.0
    tensile_point: TensilePoint | None = None
    regions: Annotated[list[RegionSection], Field(max_length=20)] = Field(default_factory=list)
    plastic: RegionSection | None = None
    elastic: RegionSection | None = None
    related: Annotated[list[SpecimensSection], Field(max_length=50)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if any(each.in_strain != self.in_strain for each in self.related):
            raise ValueError("the related tests must be in stress or in strain, as the others are.")
        if self.in_strain:
            self._refuse("stress", "regions", "tensile_point", "max_scatter")
        else:
            self._refuse("strain", "plastic", "elastic")
        return self

    def fit(self, context: Context, unit: str) -> tuple[Material, ReadAs]:
        keys = "variation", "heat_strength_ratio", "heat_variance_ratio", "fit_uncertainty"
        options: dict[str, Any] = {key: getattr(self, key) for key in keys}
        if self.in_strain:
            plastic, elastic = (each and each.region() for each in (self.plastic, self.elastic))
            options |= {"plastic": plastic, "elastic": elastic}
            others = [each.strain_tests() for each in self.related]
            return fit_strain_material(self.strain_tests(), related=others, **options), {}
        told: ReadAs = {}
        tests, told["the tests"] = self.read(context, unit)
        related = []
        for number, each in enumerate(self.related, 1):
            context.progress(0, "Reading the related tests")
            specimens, told[f"related set {number}"] = each.read(context, unit)
            related.append(specimens)
        point = self.tensile_point
        options |= {
            "related": related,
            "regions": [region.region() for region in self.regions],
            "tensile_point": None if point is None else (point.strength, point.cycles),
        }
        material = fit_material(tests, max_scatter=self.max_scatter, **options)
        if self.max_scatter is not None:
            with collect_warnings():
                free = fit_material(tests, **options)
            if free.exponents == material.exponents:
                reason = "here: it only narrows the range of the exponent, which is within it"
                warn_unused(self, "material", ["max_scatter"], reason)
        return material, told
