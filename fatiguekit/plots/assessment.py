"""A plot for each step of an assessment."""

import numpy as np

from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import envelope
from fatiguekit.plots.chart import Axis, Bars, Chart, Field, Layer, Line, Rule
from fatiguekit.plots.fitting import paper, specimen_layers
from fatiguekit.plots.probabilities import probability_charts
from fatiguekit.plots.theme import DATA, GREY, RED, SERIES, Style
from fatiguekit.studies.assessment.damage import Counted
from fatiguekit.studies.assessment.outcome import AssessmentOutcome
from fatiguekit.studies.result import number
from fatiguekit.studies.sections.load import (
    SpectrumLoad,
)
from fatiguekit.studies.sections.load.record import Record

_CASES_DRAWN = 24


def charts(outcome: AssessmentOutcome) -> dict[str, Chart]:
    found, unit, given = {}, outcome.study.unit, isinstance(outcome.load, SpectrumLoad)
    if outcome.record is not None:
        title = "Simulated record" if given else "Record"
        found["history"] = _history(outcome.record.record, unit, title)
    if outcome.spectrum is not None and outcome.spectrum.rms > 0:
        found["spectrum"] = _spectrum(outcome.spectrum, unit, given)
    if outcome.by_counting is not None and outcome.by_counting.counted is not None:
        found |= _cycle_charts(outcome.by_counting.counted, unit)
    found["curve"] = _curve(outcome, unit)
    if (fitted := outcome.critical.fitted) is not None:
        found["critical"] = paper(fitted, "weibull")
    if outcome.service.cases:
        found["cases"] = _cases(outcome)
    return found | probability_charts(outcome)


def _history(record: Record, unit: str, title: str) -> Chart:
    place, stress = record.outline()
    rate, thinned = record.sample_rate_hz, place.size < record.samples
    return Chart(
        title,
        Axis("Time (s)" if rate else "Sample (–)"),
        Axis(f"Stress ({unit})"),
        {"stress": Line(place / (rate or 1), stress, style=DATA.but(width=1))},
        f"{record.samples:,} samples, drawn as the highest and lowest of each short stretch."
        if thinned
        else "",
        height=280,
    )


def _spectrum(spectrum: Spectrum, unit: str, given: bool) -> Chart:
    f, g = spectrum.frequency_hz, spectrum.density
    if f.size < 200:
        f = np.union1d(f, (np.geomspace if f[0] else np.linspace)(f[0], f[-1], 400))
        g = spectrum.density_at(f)
    log = not given or bool(g.min() > 0)
    kept = envelope(g, 1000)
    f, g = f[kept], g[kept]
    if given and not log:
        f, g = np.concatenate([f[:1], f, f[-1:]]), np.concatenate([[0], g, [0]])
    top = float(g.max())
    return Chart(
        "Stress spectrum" if given else "Spectrum of the record (Welch)",
        Axis("Frequency (Hz)", log),
        Axis(
            f"Density ({unit}²/Hz)",
            log,
            (max(float(g.min()), top * 1e-8) / 2, 2 * top) if log else None,
        ),
        {"density": Line(f, g, style=DATA.but(width=2))},
        f"RMS {number(spectrum.rms)} {unit}.",
        height=280,
    )


def _cycle_charts(counted: Counted, unit: str) -> dict[str, Chart]:
    edges, means = counted.range_edges, counted.mean_edges
    coarse = edges[::10]
    cells = counted.counts.reshape(coarse.size - 1, 10, -1).sum(axis=1)
    above = np.cumsum(counted.counts.sum(axis=1)[::-1])[::-1]
    share = 100 * counted.damage_by_range.reshape(-1, 10).sum(axis=1) / (counted.damage or 1)
    label = f"Range ({unit})"
    matrix = Field(
        (means[0], means[-1]),
        (0, edges[-1]),
        np.where(cells > 0, cells, np.nan),
        True,
        label="Cycles",
    )
    return {
        "matrix": Chart(
            "Range-mean matrix", Axis(f"Mean ({unit})"), Axis(label), {"cycles": matrix}, height=280
        ),
        "exceedance": Chart(
            "Exceedance",
            Axis("Cycles at or above the range (–)", True),
            Axis(label),
            {"cycles": Line(above, edges[:-1], style=DATA)},
            height=280,
        ),
        "damage": Chart(
            "Damage by range",
            Axis(label),
            Axis("Share of the damage (%)"),
            {"share": Bars(coarse[:-1], coarse[1:], 0, share, style=DATA)},
            "Tall bars at the far right mean that the answer rests on a few cycles.",
            height=280,
        ),
    }


def _curve(outcome: AssessmentOutcome, unit: str) -> Chart:
    first = outcome.curves[0].per_pass
    life = first.cycles / first.amount if first.amount else 0
    cycles = np.geomspace(1e3, np.clip(10 * life, 1e9, 1e15), 200)
    layers: dict[str, Layer] = {}
    for index, curve in enumerate(outcome.material.curves):
        n = np.union1d(cycles, [knee for knee, _ in curve.knees if cycles[0] < knee < cycles[-1]])
        label = f"β = {number(curve.exponent, 4)}" if len(curve.knees) < 51 else "fitted median"
        style = SERIES[index % len(SERIES)]
        layers[f"curve{index}"] = Line(n, curve.strength(n), label=label, style=style.but(width=2))
    if outcome.material.fit is not None:
        layers |= specimen_layers(outcome.material.fit.tests)
    if outcome.by_counting is not None and outcome.by_counting.counted is not None:
        layers["load"] = Rule(
            "y", outcome.by_counting.counted.largest_range / 2, label="largest amplitude counted"
        )
    elif outcome.spectrum is not None:
        layers["load"] = Rule("y", 3 * outcome.spectrum.rms, label="3 × RMS stress")
    return Chart(
        "S-N curve",
        Axis("Life (cycles)", True),
        Axis(f"Stress amplitude ({unit})", True),
        layers,
        "The code gives this curve in ranges, which are twice these amplitudes."
        * outcome.material.is_of_a_code,
        height=300,
    )


def _cases(outcome: AssessmentOutcome) -> Chart:
    cases, total = outcome.service.cases, outcome.curves[0].damage
    damage = np.array([case.each.damages[0].amount * case.passes for case in cases]) / (total or 1)
    kept = np.sort(np.argsort(-damage, kind="stable")[:_CASES_DRAWN])
    rows, time = -np.arange(kept.size, dtype=float), [100 * (cases[i].share or 0) for i in kept]
    names = {row: cases[i].name[:40] for row, i in zip(rows.tolist(), kept, strict=True)}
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
        "A case that fills the time need not be one that uses up the life."
        + f" These are the {kept.size} most damaging." * (len(cases) > kept.size),
        height=max(220, 70 + 26 * kept.size),
    )
