"""Sections that several kinds of study share: test results and samples, typed in or in a file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.errors import InputError
from fatiguekit.files.sample import read_sample
from fatiguekit.files.sn_tests import read_sn_tests
from fatiguekit.material.fit import fit_sn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.reliability.fitting import FitComparison, compare_distributions
from fatiguekit.reliability.sample import Sample
from fatiguekit.studies.base import Column, Name, Probability, Section, Signed, Size, TableFile
from fatiguekit.studies.context import Context
from fatiguekit.units import stress_factor


def exactly_one(section: Section, *keys: str) -> None:
    given = [key for key in keys if getattr(section, key) not in (None, False)]
    if len(given) != 1:
        found = f", not {' and '.join(given)} together" if given else ""
        raise ValueError(f"give one of {', '.join(keys)}{found}.")


def reader_options(section: Section, *keys: str) -> dict[str, Any]:
    return {key: getattr(section, key) for key in ("sheet", "decimal", "encoding", *keys)}


def unit_factor(file: str, file_unit: str, unit: str, remedy: str) -> float:
    """What turns a file's values into the study's unit. A file that names none is taken as is."""
    factor = 1.0 if not file_unit or file_unit == unit else stress_factor(file_unit, unit)
    if factor is None:
        raise InputError(f"{file} is in {file_unit}, but the study's unit is {unit}. {remedy}")
    return factor


def only_with_a_file(section: TableFile, *keys: str) -> None:
    """An option for reading a file would be ignored, unseen, beside typed values."""
    for key in ("sheet", "decimal", "encoding", *keys):
        if section.file is None and getattr(section, key) is not None:
            raise ValueError(
                f"{key} goes with a file. Typed values are in Hz, cycles and the study's unit."
            )


class ScaledFile(TableFile):
    """A load. The two factors are apart, so that a concentration factor cannot pass for a unit."""

    stress_per_unit: Size | None = None
    """The stress for one unit of a file that holds something else, such as a force."""
    scale: Signed | None = None
    """Multiplies the stress."""

    def factor(self, file_unit: str, unit: str, remedy: str) -> float:
        if self.scale is not None and abs(self.scale) < 1e-30:
            raise InputError("scale must not be zero.")
        if self.stress_per_unit is not None and stress_factor(file_unit, unit) is not None:
            raise InputError(
                f"{self.file} is in {file_unit}, a stress already. Leave stress_per_unit out."
            )
        remedy = f"Give stress_per_unit, the {unit} for one {file_unit}. {remedy}".strip()
        return (self.scale or 1.0) * (
            self.stress_per_unit or unit_factor(self.file or "", file_unit, unit, remedy)
        )


class Lives(TableFile):
    """Values that may have run out: the keys that tests and samples have in common."""

    runout: list[bool] | None = None
    runout_column: Column | None = None
    runout_mark: Name | None = None
    multiplier: Size | None = None

    def _typed_or_in_a_file(self, *typed: str) -> None:
        for key in typed:
            exactly_one(self, "file", key)
        only_with_a_file(self, "runout_column", "runout_mark", "multiplier")
        if self.file is not None and self.runout is not None:
            raise ValueError("runout goes with typed values. A file has its own marks.")


class TestsSection(Lives):
    """Constant-amplitude tests, and how to fit them."""

    __test__ = False  # pytest would take it for a class of tests

    amplitude: list[Size] | None = None
    cycles: list[Size] | None = None
    stress_column: Column | None = None
    cycles_column: Column | None = None
    stress_is: Literal["amplitude", "range"] | None = None
    distribution: Literal["lognormal", "weibull"] = "lognormal"
    model: Literal["line", "random-fatigue-limit"] = "line"
    confidence: Probability = 0.95

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self._typed_or_in_a_file("amplitude", "cycles")
        only_with_a_file(self, "stress_column", "cycles_column", "stress_is")
        return self

    def fit(self, context: Context, unit: str) -> SNFit:
        def work() -> SNFit:
            context.progress(0, "Fitting the S-N curve")
            tests = self._read(context, unit)
            return fit_sn(tests, self.distribution, model=self.model, confidence=self.confidence)

        return context.step("tests", (self, unit), work)

    def _read(self, context: Context, unit: str) -> SNTests:
        if self.file is None:
            return SNTests(self.amplitude or [], self.cycles or [], self.runout, unit=unit)
        keys = (
            "stress_column",
            "cycles_column",
            "runout_column",
            "runout_mark",
            "stress_is",
            "multiplier",
        )
        read = read_sn_tests(context.file(self.file), **reader_options(self, *keys))
        factor = unit_factor(self.file, read.unit, unit, "Set the study's unit to match.")
        understood = {**read.read_as, **converted(read.unit, unit, factor)}
        return SNTests(
            read.stress * factor, read.cycles, read.runout, unit=unit, read_as=understood
        )


class SampleSection(Lives):
    """Lives or Miner sums, and how to fit them."""

    values: list[Size] | None = None
    column: Column | None = None
    method: Literal["likelihood", "paper"] = "likelihood"
    parameters: Annotated[int, Field(ge=2, le=3)] = 2

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self._typed_or_in_a_file("values")
        only_with_a_file(self, "column")
        return self

    def fit(self, context: Context) -> tuple[Sample, FitComparison]:
        def work() -> tuple[Sample, FitComparison]:
            context.progress(0, "Fitting the sample")
            if self.file is None:
                sample = Sample(self.values or [], self.runout)
            else:
                options = reader_options(
                    self, "column", "runout_column", "runout_mark", "multiplier"
                )
                sample = read_sample(context.file(self.file), **options)
            return sample, compare_distributions(
                sample, method=self.method, parameters=self.parameters
            )

        return context.step("sample", self, work)


def converted(file_unit: str, unit: str, factor: float) -> dict[str, str]:
    """A line for `read_as` on how a file's values became the study's."""
    if factor != 1:
        change = f", from {file_unit or 'no stated unit'} to {unit}" * (file_unit != unit)
        return {"Scaled": f"× {factor:.6g}{change}"}
    return {} if file_unit else {"Unit": f"none stated; taken as {unit}"}
