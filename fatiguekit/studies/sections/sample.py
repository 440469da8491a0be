"""A sample of lives or Miner sums, typed in or in a file, and its fit."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.files.sample import read_sample
from fatiguekit.reliability.fitting import FitComparison, compare_distributions
from fatiguekit.reliability.sample import Sample
from fatiguekit.studies.base import Column, Size
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.keys import Lives, only_with_a_file, reader_options


@dataclass(frozen=True)
class FittedSample:
    sample: Sample
    comparison: FitComparison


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

    def fit(self, context: Context) -> FittedSample:
        def work() -> FittedSample:
            context.progress(0, "Fitting the sample")
            if self.file is None:
                sample = Sample(self.values or [], self.runout)
            else:
                options = reader_options(
                    self, "column", "runout_column", "runout_mark", "multiplier"
                )
                sample = read_sample(context.file(self.file), **options)
            both = compare_distributions(sample, method=self.method, parameters=self.parameters)
            return FittedSample(sample, both)

        return context.step("sample", self, work)
