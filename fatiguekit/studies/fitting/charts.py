"""The fitting study's charts."""

import numpy as np

from fatiguekit.display import FAMILY_NAME
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.numerics.regression import ERROR_DISTRIBUTIONS
from fatiguekit.plots.chart import Chart, Layer, Line, Rule
from fatiguekit.plots.fitting import fitted_curves, paper, paper_axes
from fatiguekit.plots.theme import FAMILY_STYLE
from fatiguekit.reliability.life_data.fitting import life_lower_bound
from fatiguekit.reliability.life_data.sample import Sample
from fatiguekit.studies.fitting.compute import FittingOutcome


def charts(outcome: FittingOutcome) -> dict[str, Chart]:
    fit, probability = outcome.fit, outcome.study.probability
    if isinstance(fit, SNFit):
        return {"curve": fitted_curves(fit, probability)}
    if isinstance(fit, Sample):
        return {"weibull": _lower_bound_chart(outcome, fit)}
    assert outcome.study.sample is not None
    confidence = outcome.study.sample.confidence if outcome.bounds else None
    return {
        name: paper(fit.sample, name, fit.comparison, probability, confidence)
        for name in FAMILY_NAME
    }


def _lower_bound_chart(outcome: FittingOutcome, sample: Sample) -> Chart:
    """Weibull paper with only the lower bound from a known shape, where nothing can be fitted."""
    table, probability = outcome.study.sample, outcome.study.probability
    law = ERROR_DISTRIBUTIONS["weibull"]
    assert table is not None and table.shape is not None
    ends = float(law.ppf(min(probability / 2, 1e-3))), float(law.ppf(0.9995))
    heights = np.array(ends)
    lives = life_lower_bound(
        sample, law.cdf(heights), shape=table.shape, confidence=table.confidence
    )
    label = f"{100 * table.confidence:g} % lower bound, shape {table.shape:g}"
    layers: dict[str, Layer] = {
        "share": Rule("y", law.ppf(probability)),
        "bound": Line(lives, heights, label=label, style=FAMILY_STYLE["weibull"]),
    }
    return Chart(
        "Weibull probability paper",
        *paper_axes(sample, "weibull", ends),
        layers,
        "With that confidence the true line lies to the right of this one, if the shape is right.",
        height=400,
    )
