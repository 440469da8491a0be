"""What a fitting study computes."""

from dataclasses import dataclass

from fatiguekit.material.sn_fit import SNFit
from fatiguekit.studies.context import Context
from fatiguekit.studies.fitting.keys import FittingStudy
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.sample import FittedSample


@dataclass(frozen=True, eq=False)
class FittingOutcome(Outcome):
    study: FittingStudy
    fit: SNFit | FittedSample


def compute(study: FittingStudy, context: Context) -> FittingOutcome:
    if study.sample is not None:
        return FittingOutcome(study, study.sample.fit(context))
    assert study.tests is not None and study.unit is not None
    return FittingOutcome(study, study.tests.fit(context, study.unit))
