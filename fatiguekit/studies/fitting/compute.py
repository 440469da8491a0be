"""What a fitting study computes."""

from dataclasses import dataclass, field

from fatiguekit.errors import DataWarning, warn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.life_data.fitting import can_fit, life_lower_bound
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.context import Context
from fatiguekit.studies.fitting.schema import BoundedSampleSection, FittingStudy
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.sample import FittedSample


@dataclass(frozen=True, eq=False)
class FittingOutcome(Outcome):
    study: FittingStudy
    fit: SNFit | FittedSample | Sample
    """The bare sample, if it has too few failures for anything but `lower_bound`."""
    bounds: dict[str, dict[str, tuple[float, float]]] = field(default_factory=dict)
    """For a sample, by family: on its scale, its shape and the study's quantile."""
    lower_bound: float | None = None
    """On the quantile, from a given shape."""


def compute(study: FittingStudy, context: Context) -> FittingOutcome:
    if study.sample is not None:
        return _of_sample(study, study.sample, context)
    assert study.tests is not None and study.unit is not None
    return FittingOutcome(study, study.tests.fit(context, study.unit))


def _of_sample(study: FittingStudy, keys: BoundedSampleSection, context: Context) -> FittingOutcome:
    sample, lowest = keys.read(context), None
    if keys.shape is not None:
        lowest = life_lower_bound(
            sample, study.probability, shape=keys.shape, confidence=keys.confidence
        )
        if not can_fit(sample, keys.parameters):
            warn_unused(keys, "sample", ("method", "parameters"), "with too few failures to fit")
            return FittingOutcome(study, sample, lower_bound=lowest)
    fitted = keys.fit(context)
    if keys.parameters == 3:
        if keys.shape is None:
            warn_unused(
                keys, "sample", ["confidence"], "on a fit of three parameters, which has no bounds"
            )
        return FittingOutcome(study, fitted, lower_bound=lowest)
    bounds = {
        fit.family: {
            **fit.parameter_bounds(keys.confidence),
            "quantile": fit.life_bounds(study.probability, keys.confidence),
        }
        for fit in (fitted.comparison.weibull, fitted.comparison.lognormal)
    }
    low, high = bounds["weibull"]["shape"]
    if keys.shape is not None and not low <= keys.shape <= high:
        warn(
            DataWarning,
            f"sample.shape is {keys.shape:g}, but the sample puts the Weibull shape between "
            f"{low:.3g} and {high:.3g}. Do not rely on the lower bound from the given shape.",
        )
    return FittingOutcome(study, fitted, bounds, lowest)
