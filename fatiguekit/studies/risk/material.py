"""The `[material]` table of a B-life study."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import DataWarning, InputError, collect_warnings, concerning, warn
from fatiguekit.files.formats import Table
from fatiguekit.files.sn_tests import read_sn_tests, stated_ratios
from fatiguekit.files.table import read_table
from fatiguekit.files.unused_columns import select_group
from fatiguekit.messages import Key, Option, listing
from fatiguekit.risk.exponents import Variation
from fatiguekit.risk.material import MaterialModel, fit_material
from fatiguekit.risk.specimens import Region, Specimens, StrainSpecimens
from fatiguekit.risk.strain import fit_strain_material
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Name,
    Positive,
    Section,
    Size,
    TableFile,
    column,
    declare,
)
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

    max_stress: list[Size] | None = declare(
        "Maximum stress", "The amplitude, for a fully reversed test.", None, unit=STRESS
    )
    cycles: list[Size] | None = declare(
        "Cycles to failure", "One for each test.", None, unit="cycles"
    )
    total_strain: list[Size] | None = declare("Total strain", "In place of the stresses.", None)
    plastic_strain: list[Size] | None = declare("Plastic strain", "For the first tests.", None)
    tensile_strain: list[Size] | None = declare("Tensile strain", "Plastic, at fracture.", None)
    ratio: float | list[float] = declare(
        "Stress ratio R", "The minimum stress over the maximum, for all tests or for each.", -1.0
    )
    yield_strength: Size | None = declare(
        "Yield strength", "Limits the mean stress.", None, unit=STRESS
    )
    ultimate_strength: Size | None = declare(
        "Ultimate strength", "For Goodman's rule, and the static check.", None, unit=STRESS
    )
    region: int | list[int] | None = declare(
        "Region of each test",
        "Its number from 1. By default, the region that holds its life.",
        None,
    )
    stress_column: Column | None = column("stress")
    cycles_column: Column | None = column("life")
    runout_column: Column | None = column("run-out marks")
    runout_mark: Name | None = declare("Mark of a run-out", "If the marks are ambiguous.", None)
    multiplier: Positive | None = declare("Multiplier", "1000 for lives in thousands.", None)
    count_column: Column | None = column("counts")
    group: Name | None = declare("Group to fit", "One of the file's series, or all.", None)
    group_column: Column | None = column("groups")
    stress_is: Literal["maximum", "amplitude", "range"] | None = declare(
        "The file's stresses are",
        "Needed at a ratio other than −1.",
        None,
        choices={
            None: "As headed",
            "maximum": "Maxima",
            "amplitude": "Amplitudes",
            "range": "Ranges",
        },
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "max_stress", "total_strain")
        exactly_one(self, "file", "cycles")
        only_with_a_file(self, "stress_is", "multiplier", "count_column", "group", "group_column")
        if self.in_strain != (self.plastic_strain is not None):
            keys = listing(["total_strain", "plastic_strain"])
            raise InputError(keys, " go together.", code="missing-key")
        self._refuse_other_form(
            ["ratio", "region", "yield_strength", "ultimate_strength"], ["tensile_strain"]
        )
        return self

    @property
    def in_strain(self) -> bool:
        return self.total_strain is not None

    @property
    def is_fully_reversed(self) -> bool:
        return bool(np.all(np.equal(self.ratio, -1)))

    def _refuse_other_form(self, stress_keys: list[str], strain_keys: list[str]) -> None:
        """Refuse the `stress_keys` beside tests in strain, and the `strain_keys` beside others."""
        form, keys = ("stress", stress_keys) if self.in_strain else ("strain", strain_keys)
        for key in keys:
            if getattr(self, key) not in (None, -1, []):
                raise InputError(Key(key), f" goes with tests in {form}.", code="conflicting-keys")

    def tests(self, context: Context, unit: str) -> tuple[Any, dict[str, str]]:
        """The tests in strain or in stress, and what was understood of their file."""
        return (self._strain_tests(), {}) if self.in_strain else self._stress_tests(context, unit)

    def _strain_tests(self) -> StrainSpecimens:
        given = self.total_strain, self.cycles, self.plastic_strain, self.tensile_strain
        total, cycles, plastic, tensile = (each or [] for each in given)
        limits.refuse_above(limits.FITTED_TESTS, len(total), "Tests in one set", "Give fewer.")
        try:
            return StrainSpecimens(total, cycles, plastic, tensile)
        except InputError as error:  # here the key "plastic" is a table, and not the strains
            error.restate(error.notice.with_keys(_strain_key))
            raise

    def _stress_tests(self, context: Context, unit: str) -> tuple[Specimens, dict[str, str]]:
        stress, cycles = np.array(self.max_stress or []), np.array(self.cycles or [])
        read_as: dict[str, str] = {}
        if self.file is not None:
            if self.stress_is is None and not self.is_fully_reversed:
                raise InputError(
                    f"At a stress ratio other than −1, say what the stresses in {self.file} are: ",
                    ("set ", Key("stress_is"), " to ", Option("stress_is", "maximum"), ", "),
                    (Option("stress_is", "amplitude"), " or ", Option("stress_is", "range"), "."),
                    code="missing-key",
                )
            table = read_table(context.file(self.file), **reader_options(self))
            options = reader_options(self, "stress_column", "cycles_column", *LIVES_OPTIONS)
            kind = "amplitude" if self.stress_is == "maximum" else self.stress_is
            tests = read_sn_tests(table, stress_is=kind, **options)
            if tests.runout.any():
                raise InputError(
                    f"{self.file} has run-outs, and this model takes failures only. Leave out the "
                    "stress levels at which tests ran out.",
                    code="has-runouts",
                )
            factor = unit_factor(self.file, tests.unit, unit, ("Set ", Key("unit"), " to match."))
            stress, cycles = tests.stress * factor, tests.cycles
            read_as = tests.read_as | converted(tests.unit, unit, factor)
            self._check_stated_ratio(table, tests.read_as["Stress"])
            ratio = np.asarray(self.ratio)
            usable = ratio.shape in ((), stress.shape) and np.all(ratio < 1)  # or refused below
            if self.stress_is != "maximum" and usable:
                stress = 2 * stress / (1 - ratio)
        limits.refuse_above(limits.FITTED_TESTS, stress.size, "Tests in one set", "Give fewer.")
        given = self.model_dump(include={"ratio", "yield_strength", "ultimate_strength", "region"})
        specimens = Specimens(stress, cycles, **given)
        if (ultimate := self.ultimate_strength) is not None and np.any(stress > ultimate):
            fault = f"A test's stress, {stress.max():g}, is above its ", Key("ultimate_strength")
            warn(DataWarning, fault, f", {ultimate:g}. Are the units alike?", code="unclear-unit")
        return specimens, read_as

    def _check_stated_ratio(self, table: Table, stress_column: str) -> None:
        """Warn if a column of the file gives another stress ratio than the study does."""
        with collect_warnings():  # the reader has given them
            table = select_group(table, self.group_column, self.group)[0]
            found = stated_ratios(table, stress_column, self.stress_is or "amplitude")
        ratios = found[1][np.isfinite(found[1])] if found else np.empty(0)
        if found and ratios.size and abs(np.median(ratios) - np.median(self.ratio)) > 0.05:
            warn(
                DataWarning,
                f"{self.file}: by {found[0]}, the tests' stress ratio is {np.median(ratios):.2g}, "
                f"but they are taken at {np.median(self.ratio):g}. Set ",
                (listing(["ratio", "stress_is"]), "."),
                code="other-stress-ratio",
            )


def _strain_key(argument: Key) -> Key:
    """The study's key for an argument of `StrainSpecimens`."""
    is_a_strain = argument.name in ("total", "plastic", "tensile")
    return replace(argument, name=f"{argument.name}_strain") if is_a_strain else argument


class RegionSection(Section):
    """A span of life with one S-N exponent, and what is known of that apart from the tests."""

    up_to_cycles: Size | None = declare("Up to", "The last region has no end.", None, unit="cycles")
    exponent: Slope | Annotated[list[Slope], Field(min_length=2, max_length=2)] | None = declare(
        "Known range of β", "Such as 6 to 10, or one value. Without it, the tests set β.", None
    )
    prior_exponent: Slope | None = declare("Prior β", "For a truncated-normal β only.", None)
    prior_weight: Annotated[float, Field(ge=0, le=1e12)] = declare(
        "Weight of the prior", "It counts as much as tests with this Σ(ln S − mean)².", 0.0
    )
    log_life_variance: Size | None = declare("Variance of ln N", "If known, for a normal β.", None)

    def region(self) -> Region:
        return Region(**self.model_dump())


class TensilePoint(Section):
    strength: Size = declare("Strength at one cycle", "The curve's left end.", unit=STRESS)
    cycles: Size = declare("Life at the tie", "Where the curve leaves for that end.", unit="cycles")


class MaterialTestsSection(SpecimensSection):
    """The tests of the part's own material, those of related ones, and how to fit them."""

    variation: Variation = declare(
        "S-N exponent β",
        "The distribution of β over its range.",
        "uniform",
        choices={
            "uniform": "Uniform",
            "normal": "Truncated normal",
            "intrinsic": "Fixed",
            "none": "Fixed, with no scatter",
        },
    )
    fit_uncertainty: bool = declare(
        "Uncertain level and scatter",
        "Includes their statistical uncertainty. The 1992 report takes them as known.",
        False,
    )
    max_scatter: Size | None = declare("Largest CV of strength", "Narrows the range of β.", None)
    heat_strength_ratio: Annotated[float, Field(ge=0.01, le=100)] = declare(
        "Heat-to-heat strength", "The median strength of all heats over that of the tested.", 1.0
    )
    heat_variance_ratio: Annotated[float, Field(ge=1, le=1000)] = declare(
        "Heat-to-heat variance",
        "The variance of ln N over all heats, divided by that in the tested heat.",
        1.0,
        usual=(1, 10, 0.1),
    )
    tensile_point: TensilePoint | None = declare("Tensile point", "Ties the left end.", None)
    regions: Annotated[list[RegionSection], Field(max_length=20)] = declare(
        "Regions", "Spans of life, in rising order, each with its own β.", []
    )
    plastic: RegionSection | None = declare("Plastic line", "Its β, for tests in strain.", None)
    elastic: RegionSection | None = declare("Elastic line", "Its β, for tests in strain.", None)
    related: Annotated[list[SpecimensSection], Field(max_length=50)] = declare(
        "Related tests", "Sets of tests of like materials. They inform the slope only.", []
    )

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if any(each.in_strain != self.in_strain for each in self.related):
            rule = " must be in stress or in strain, as the material's own tests are."
            raise InputError(Key("related"), rule, code="conflicting-keys")
        self._refuse_other_form(["regions", "tensile_point", "max_scatter"], ["plastic", "elastic"])
        return self

    def fit(self, context: Context, unit: str) -> tuple[MaterialModel, ReadAs]:
        """The fitted material, and what was understood of its files."""
        keys = {"variation", "heat_strength_ratio", "heat_variance_ratio", "fit_uncertainty"}
        options: dict[str, Any] = self.model_dump(include=keys)
        read_as: ReadAs = {}
        with concerning(file=self.file or ""):
            tests, read_as["the tests"] = self.tests(context, unit)
        options["related"] = []
        for index, each in enumerate(self.related):
            context.progress(0, "Reading the related tests")
            name = f"related set {index + 1}"
            with concerning(f"related.{index}", file=each.file or "", prefix=f"In {name}: "):
                specimens, read_as[name] = each.tests(context, unit)
            options["related"].append(specimens)
        if self.in_strain:
            plastic, elastic = (each and each.region() for each in (self.plastic, self.elastic))
            options |= {"plastic": plastic, "elastic": elastic}
            return fit_strain_material(tests, **options), read_as
        options["regions"] = [region.region() for region in self.regions]
        if point := self.tensile_point:
            options["tensile_point"] = point.strength, point.cycles
        material = fit_material(tests, max_scatter=self.max_scatter, **options)
        if self.max_scatter is not None:
            with collect_warnings():
                unbounded = fit_material(tests, **options)
            if unbounded.exponents == material.exponents:
                reason = "here: it only narrows the range of the exponent, which is within it"
                warn_unused(self, "material", ["max_scatter"], reason)
        return material, read_as
