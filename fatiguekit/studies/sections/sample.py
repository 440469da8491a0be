"""A sample of lives or Miner sums, typed in or in a file, and its fit."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.files.sample import read_sample
from fatiguekit.reliability.life_data.fitting import FitComparison, compare_distributions
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Size, SizeOrZero
from fatiguekit.studies.sections.keys import (
    LIVES_OPTIONS,
    LivesSection,
    only_with_a_file,
    reader_options,
)


@dataclass(frozen=True)
class FittedSample:
    sample: Sample
    comparison: FitComparison


class SampleSection(LivesSection):
    """Lives or Miner sums, and how to fit them."""

    values: list[Size] | None = None
    count: list[Annotated[int, Field(ge=0)]] | None = None
    last_intact: list[SizeOrZero] | None = None
    """For each value, the inspection before the one that found the failure."""
    column: Column | None = None
    method: Literal["likelihood", "paper"] = "likelihood"
    parameters: Annotated[int, Field(ge=2, le=3)] = 2

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self._typed_or_in_a_file("values")
        only_with_a_file(self, "column")
        if self.file is not None and (self.count is not None or self.last_intact is not None):
            raise ValueError("count and last_intact go with typed values. A file has its own.")
        return self

    def read(self, context: Context) -> Sample:
        def work() -> Sample:
            if self.file is None:
                typed = self.values or []
                return Sample(typed, self.runout, count=self.count, last_intact=self.last_intact)
            options = reader_options(self, "column", *LIVES_OPTIONS)
            return read_sample(context.file(self.file), **options)

        return context.step("sample as read", self._source, work)

    def fit(self, context: Context) -> FittedSample:
        sample = self.read(context)

        def work() -> FittedSample:
            context.progress(0, "Fitting the sample")
            both = compare_distributions(sample, method=self.method, parameters=self.parameters)
            return FittedSample(sample, both)

        return context.step("sample", (self._source, self.method, self.parameters), work)

    @property
    def _source(self) -> dict[str, Any]:
        return self.model_dump(include=set(SampleSection.model_fields) - {"method", "parameters"})
