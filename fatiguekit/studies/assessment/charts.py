"""A plot for each step of an assessment."""

from dataclasses import replace

import numpy as np

from fatiguekit.plots import loads
from fatiguekit.plots.chart import Axis, Bars, Chart, Layer, Rule
from fatiguekit.plots.fitting import curve_line, paper, sn_axes, specimen_layers
from fatiguekit.plots.theme import GREY, RED, SERIES, Style
from fatiguekit.studies.assessment.compute import AssessmentOutcome
from fatiguekit.studies.assessment.damage import Histogram
from fatiguekit.studies.assessment.probability_charts import probability_charts
from fatiguekit.studies.sections.load import (
    SpectrumLoad,
)

_CASES_DRAWN = 24


def charts(outcome: AssessmentOutcome) -> dict[str, Chart]:
    """The charts that this assessment has, by name."""
    found, unit, given = {}, outcome.study.unit, isinstance(outcome.load, SpectrumLoad)
    if outcome.record is not None:
        title = "Simulated record" if given else "Record"
        record = outcome.record.record
        found["history"] = loads.record(
            title, record.outline(), record.samples, record.sample_rate_hz, "Stress", unit
        )
    if outcome.spectrum is not None and outcome.spectrum.rms > 0:
        title = "Stress spectrum" if given else "Spectrum of the record (Welch)"
        found["spectrum"] = loads.spectrum(title, replace(outcome.spectrum, unit=unit), not given)
    if outcome.counted is not None and outcome.counted.histogram is not None:
        found |= _cycle_charts(outcome.counted.histogram, unit)
    found["curve"] = _sn_chart(outcome, unit)
    if (fitted := outcome.inputs.critical.fitted) is not None:
        found["critical"] = paper(fitted.sample, "weibull", fitted.comparison)
    if outcome.study.cases:
        found["cases"] = _damage_by_case(outcome)
    return found | probability_charts(outcome)


def _cycle_charts(counted: Histogram, unit: str) -> dict[str, Chart]:
    edges = counted.range_edges
    coarse = edges[::10]
    cells = counted.counts.reshape(coarse.size - 1, 10, -1).sum(axis=1)
    above = np.cumsum(counted.counts.sum(axis=1)[::-1])[::-1]
    damage = counted.damage_by_range.reshape(-1, 10).sum(axis=1)
    return {
        "matrix": loads.matrix(cells, coarse, counted.mean_edges, unit),
        "exceedance": loads.exceedance(edges[:-1], above, unit),
        "damage": loads.damage_by_range(coarse, damage, unit),
    }


def _sn_chart(outcome: AssessmentOutcome, unit: str) -> Chart:
    first = outcome.curves[0].total
    life = first.cycles / first.amount if first.amount else 0
    longest = np.clip(10 * life, 1e9, 1e15)
    layers: dict[str, Layer] = {}
    for index, curve in enumerate(outcome.inputs.material.curves):
        style = SERIES[index % len(SERIES)]
        layers[f"curve{index}"] = curve_line(curve, longest, style.but(width=2))
    if outcome.inputs.material.fit is not None:
        layers |= specimen_layers(outcome.inputs.material.fit.tests)
    if outcome.counted is not None:
        layers["load"] = Rule(
            "y", outcome.counted.damage.largest_range / 2, label="largest amplitude counted"
        )
    elif outcome.spectrum is not None:
        layers["load"] = Rule("y", 3 * outcome.spectrum.rms, label="3 × RMS stress")
    return Chart(
        "S-N curve",
        *sn_axes(unit),
        layers,
        "The code gives this curve in ranges, which are twice these amplitudes."
        * outcome.inputs.material.is_of_a_code,
        height=300,
    )


def _damage_by_case(outcome: AssessmentOutcome) -> Chart:
    cases, total = outcome.service.cases, outcome.curves[0].damage
    damage = np.array([case.damage(0) for case in cases]) / (total or 1)
    kept = np.sort(np.argsort(-damage, kind="stable")[:_CASES_DRAWN])
    rows, time = (
        -np.arange(kept.size, dtype=float),
        [100 * (cases[i].case.share or 0) for i in kept],
    )
    names = {row: cases[i].case.name[:40] for row, i in zip(rows.tolist(), kept, strict=True)}
    return Chart(
        "Damage by case",
        Axis("Share (%)", limits=(0, 1.05 * max(*time, *100 * damage, 1))),
        Axis("Case", limits=(0.4 - kept.size, 0.6), ticks=names),
        {
            "damage": Bars(
                0, 100 * damage[kept], rows, rows + 0.4, label="of the damage", style=Style(RED)
            ),
            "time": Bars(0, time, rows - 0.4, rows, label="of the time", style=Style(GREY)),
        },
        "The most frequent case need not be the most damaging."
        + f" These are the {kept.size} most damaging." * (len(cases) > kept.size),
        height=max(220, 70 + 26 * kept.size),
    )
