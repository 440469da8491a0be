"""Constant-amplitude tests, typed in or in a file, and their fit."""

from typing import Literal, Self

from pydantic import model_validator

from fatiguekit.files.sn_tests import read_sn_tests
from fatiguekit.material.fit import fit_sn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.messages import Key
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import STRESS, Column, Probability, Size, column, declare
from fatiguekit.studies.sections.keys import (
    LIVES_OPTIONS,
    LivesSection,
    StressIs,
    converted,
    only_with_a_file,
    reader_options,
    stress_is_in_a_file,
    unit_factor,
)


class TestsSection(LivesSection):
    """Constant-amplitude tests, and how to fit them."""

    __test__ = False  # pytest would take it for a class of tests

    amplitude: list[Size] | None = declare("Amplitudes", "One for each test.", None, unit=STRESS)
    cycles: list[Size] | None = declare("Lives", "One for each test.", None, unit="cycles")
    stress_column: Column | None = column("stress")
    cycles_column: Column | None = column("cycles")
    stress_is: StressIs | None = stress_is_in_a_file()
    distribution: Literal["lognormal", "weibull"] = declare(
        "Scatter of life",
        "The distribution governs the lower tail of life.",
        "lognormal",
        choices={"lognormal": "Log-normal"},
    )
    model: Literal["line", "random-fatigue-limit"] = declare(
        "Model",
        "A fatigue limit bends the curve flat at low stress.",
        "line",
        choices={"line": "Straight line", "random-fatigue-limit": "Random fatigue limit"},
    )
    confidence: Probability = declare(
        "Confidence", "The confidence level of the two-sided bounds.", 0.95, usual=(0.5, 0.99, 0.01)
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self._require_one_source("amplitude", "cycles")
        only_with_a_file(self, "stress_column", "cycles_column", "stress_is")
        return self

    def fit(self, context: Context, unit: str) -> SNFit:
        """The fitted curve, in the study's `unit`."""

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
        factor = unit_factor(
            context.label(self.file), read.unit, unit, ("Set ", Key("unit"), " to match.")
        )
        read_as = {**read.read_as, **converted(read.unit, unit, factor)}
        return SNTests(read.stress * factor, read.cycles, read.runout, unit=unit, read_as=read_as)
