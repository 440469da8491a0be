"""What a fitting study computes."""

from dataclasses import dataclass, field

from fatiguekit.errors import DataWarning, concerning, warn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key
from fatiguekit.reliability.life_data.fitting import can_fit, life_lower_bound
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.context import Context
from fatiguekit.studies.fitting.schema import BoundedSampleSection, FittingStudy
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.sample import FittedSample


@dataclass(frozen=True, eq=False)
class FittingOutcome(Outcome):
    """The fit. It is the bare sample, if that has too few failures to fit.

    Attributes:
        bounds: for a sample, by family, those on its scale, its shape and the study's quantile.
        lower_bound: the one-sided bound on the quantile, if the study gives a Weibull shape.
    """

    study: FittingStudy
    fit: SNFit | FittedSample | Sample
    bounds: dict[str, dict[str, tuple[float, float]]] = field(default_factory=dict)
    lower_bound: float | None = None


def compute(study: FittingStudy, context: Context) -> FittingOutcome:
    if study.sample is not None:
        with concerning("sample"):
            return _fit_sample(study, study.sample, context)
    assert study.tests is not None and study.unit is not None
    with concerning("tests"):
        return FittingOutcome(study, study.tests.fit(context, study.unit))


def _fit_sample(
    study: FittingStudy, table: BoundedSampleSection, context: Context
) -> FittingOutcome:
    sample, lower_bound = table.read(context), None
    if table.shape is not None:
        lower_bound = life_lower_bound(
            sample, study.probability, shape=table.shape, confidence=table.confidence
        )
        if not can_fit(sample, table.parameters):
            warn_unused(table, "sample", ("method", "parameters"), "with too few failures to fit")
            return FittingOutcome(study, sample, lower_bound=lower_bound)
    fitted = table.fit(context)
    if table.parameters == 3:
        if table.shape is None:
            warn_unused(
                table, "sample", ["confidence"], "on a fit of three parameters, which has no bounds"
            )
        return FittingOutcome(study, fitted, lower_bound=lower_bound)
    bounds = {
        fit.family: {
            **fit.parameter_bounds(table.confidence),
            "quantile": fit.life_bounds(study.probability, table.confidence),
        }
        for fit in (fitted.comparison.weibull, fitted.comparison.lognormal)
    }
    low, high = bounds["weibull"]["shape"]
    if table.shape is not None and not low <= table.shape <= high:
        warn(
            DataWarning,
            Key("sample.shape"),
            f" is {table.shape:g}, but the sample puts the Weibull shape between "
            f"{low:.3g} and {high:.3g}. Do not rely on the lower bound from the given shape.",
            code="contradicted-shape",
        )
    return FittingOutcome(study, fitted, bounds, lower_bound)
