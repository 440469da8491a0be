"""A sample of lives or Miner sums, typed in or in a file, and its fit."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.files.sample import read_sample
from fatiguekit.reliability.life_data.fitting import FitComparison, compare_distributions
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Size, SizeOrZero, column, declare
from fatiguekit.studies.sections.keys import (
    LIVES_OPTIONS,
    LivesSection,
    only_with_a_file,
    reader_options,
)


@dataclass(frozen=True)
class FittedSample:
    """A sample, and the Weibull and log-normal distributions fitted to it."""

    sample: Sample
    comparison: FitComparison


class SampleSection(LivesSection):
    """Lives or Miner sums, and how to fit them."""

    values: list[Size] | None = declare("Values", "Typed lives or Miner sums.", None)
    count: list[Annotated[int, Field(ge=0)]] | None = declare(
        "Counts", "The number of specimens for each typed value.", None
    )
    last_intact: list[SizeOrZero] | None = declare(
        "Last seen intact", "For each value, the inspection before the one that found it.", None
    )
    column: Column | None = column("values")
    method: Literal["likelihood", "paper"] = declare(
        "Fit by",
        "Likelihood makes the better use of run-outs.",
        "likelihood",
        choices={"likelihood": "Maximum likelihood", "paper": "Line on probability paper"},
    )
    parameters: Annotated[int, Field(ge=2, le=3)] = declare(
        "Parameters",
        "The third is a minimum (location parameter), below which none fail.",
        2,
        choices={2: "Two", 3: "Three"},
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self._require_one_source("values", also_typed=("count", "last_intact"))
        only_with_a_file(self, "column")
        return self

    def read(self, context: Context) -> Sample:
        """The sample as typed, or from its file."""

        def work() -> Sample:
            if self.file is None:
                typed = self.values or []
                return Sample(typed, self.runout, count=self.count, last_intact=self.last_intact)
            options = reader_options(self, "column", *LIVES_OPTIONS)
            return read_sample(context.file(self.file), **options)

        return context.step("sample as read", self._source, work)

    def fit(self, context: Context) -> FittedSample:
        """The sample with both of its fits."""
        sample = self.read(context)

        def work() -> FittedSample:
            context.progress(0, "Fitting the sample")
            both = compare_distributions(sample, method=self.method, parameters=self.parameters)
            return FittedSample(sample, both)

        return context.step("sample", (self._source, self.method, self.parameters), work)

    @property
    def _source(self) -> dict[str, Any]:
        """The keys that decide what the sample is, as against how it is fitted."""
        return self.model_dump(include=set(SampleSection.model_fields) - {"method", "parameters"})
