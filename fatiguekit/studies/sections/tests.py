"""Constant-amplitude tests, typed in or in a file, and their fit."""

from typing import Literal, Self

from pydantic import model_validator

from fatiguekit.files.sn_tests import read_sn_tests
from fatiguekit.material.fit import fit_sn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Probability, Size
from fatiguekit.studies.sections.keys import (
    LIVES_OPTIONS,
    LivesSection,
    converted,
    only_with_a_file,
    reader_options,
    unit_factor,
)


class TestsSection(LivesSection):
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
        keys = "stress_column", "cycles_column", "stress_is", *LIVES_OPTIONS
        read = read_sn_tests(context.file(self.file), **reader_options(self, *keys))
        factor = unit_factor(self.file, read.unit, unit, "Set the study's unit to match.")
        understood = {**read.read_as, **converted(read.unit, unit, factor)}
        return SNTests(
            read.stress * factor, read.cycles, read.runout, unit=unit, read_as=understood
        )
