"""A plot for each step of an assessment."""

import numpy as np

from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import envelope
from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Field, Layer, Line, Points, Rule
from fatiguekit.plots.fitting import paper, specimen_layers
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, GUIDE, SERIES
from fatiguekit.studies.assessment.load import Load
from fatiguekit.studies.assessment.record import Counted, Record
from fatiguekit.studies.assessment.structure import Assessed, Outcome
from fatiguekit.studies.result import FAMILY_NAME, Result, number


def charts(result: Result) -> dict[str, Chart]:
    assessed: Assessed = result.detail
    found = load_charts(assessed.load, assessed.unit)
    if assessed.counted is not None and assessed.counted.counted is not None:
        found |= _cycle_charts(assessed.counted.counted, assessed.unit)
    found["curve"] = _curve(assessed, assessed.unit)
    if (fitted := assessed.outcomes[0].critical.fitted) is not None:
        found["critical"] = paper(fitted, "weibull")
    return found | {
        "failure": _failure(assessed.outcomes, result.summary["results"][0]["failure_probability"])
    }


def load_charts(load: Load, unit: str) -> dict[str, Chart]:
    found = {}
    if load.record is not None:
        found["history"] = _history(
            load.record, unit, "Simulated record" if load.given else "Record"
        )
    if load.spectrum is not None and load.spectrum.rms > 0:
        found["spectrum"] = _spectrum(load.spectrum, unit, load.given)
    return found


def _history(record: Record, unit: str, title: str) -> Chart:
    place, stress = record.outline
    rate, thinned = record.start.sample_rate_hz, place.size < record.samples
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
        f = np.union1d(f, np.linspace(f[0], f[-1], 400))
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
    share = 100 * counted.damage_by_range.reshape(-1, 10).sum(axis=1) / (counted.trust.damage or 1)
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


def _curve(assessed: Assessed, unit: str) -> Chart:
    first = assessed.outcomes[0].per_pass
    life = first.cycles / first.amount if first.amount else 0
    cycles = np.geomspace(1e3, np.clip(10 * life, 1e9, 1e15), 200)
    layers: dict[str, Layer] = {}
    for index, curve in enumerate(assessed.material.curves):
        n = np.union1d(cycles, [knee for knee, _ in curve.knees if cycles[0] < knee < cycles[-1]])
        label = f"β = {number(curve.exponent, 4)}" if len(curve.knees) < 51 else "fitted median"
        style = SERIES[index % len(SERIES)]
        layers[f"curve{index}"] = Line(n, curve.strength(n), label=label, style=style.but(width=2))
    if assessed.material.fit is not None:
        layers |= specimen_layers(assessed.material.fit.tests)
    load = assessed.load
    if assessed.counted is not None and assessed.counted.counted is not None:
        layers["load"] = Rule(
            "y", assessed.counted.counted.largest_range / 2, label="largest amplitude counted"
        )
    elif load.spectrum is not None:
        layers["load"] = Rule("y", 3 * load.spectrum.rms, label="3 × RMS stress")
    return Chart(
        "S-N curve",
        Axis("Life (cycles)", True),
        Axis(f"Stress amplitude ({unit})", True),
        layers,
        height=300,
    )


def _failure(outcomes: list[Outcome], reached: dict[str, float]) -> Chart:
    first = outcomes[0]
    structure, counted = first.structure, first.per_pass.counted
    centre = first.critical.mean / first.damage if first.damage else 1.0
    ends = np.clip([min(centre / 1e4, 0.1), max(centre * 100, 10)], 1e-100, 1e100)
    times = np.union1d(
        np.geomspace(ends[0], ends[1], 70), np.clip(centre * np.geomspace(0.3, 3, 31), *ends)
    )
    service, floor = structure.service * times, min(1e-8, structure.risk / 10)
    layers: dict[str, Layer] = {
        "service": Rule("x", structure.service, label="service", style=GUIDE.but(dash="solid")),
        "risk": Rule("y", structure.risk, label="accepted risk"),
    }
    for name, style in FAMILY_STYLE.items():
        if counted is not None and first.damage:
            trust = counted.trust
            low, high = (
                np.maximum(first.probability(name, times * end / trust.damage), floor / 1e3)
                for end in (trust.low, trust.high)
            )
            layers[f"{name}_interval"] = Band(service, low, high, style=style.but(alpha=0.7))
        others = [np.append(outcome.probability(name, times), np.nan) for outcome in outcomes[1:]]
        layers |= {
            f"{name}_others": Line(
                np.tile(np.append(service, np.nan), len(others)),
                np.ravel(others),
                style=style.but(width=1),
            ),
            name: Line(
                service, first.probability(name, times), label=FAMILY_NAME[name], style=style
            ),
            f"{name}_point": Points(structure.service, reached[name], style=style.but(size=10)),
        }
    caption = "The shading is the 90 % interval from the record's length. " * (counted is not None)
    return Chart(
        "Failure probability against service",
        Axis(f"Service ({structure.service_unit})", True, (float(service[0]), float(service[-1]))),
        Axis("Probability of failure (–)", True, (floor, 3.0)),
        layers,
        caption + "The thin curves are for the other exponents." * (len(outcomes) > 1),
        height=380,
    )
