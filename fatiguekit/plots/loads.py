"""A record, a spectrum and counted cycles: the charts of the pages and of `.plot()` alike."""

import numpy as np

from fatiguekit.check import Array
from fatiguekit.display import amount
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import envelope
from fatiguekit.plots.chart import Axis, Bars, Chart, Field, Layer, Line
from fatiguekit.plots.theme import DATA

_HEIGHT = 280


def axis_label(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit or 'no unit stated'})"


def record(
    title: str,
    outline: tuple[Array, Array],
    samples: int,
    rate_hz: float | None,
    quantity: str,
    unit: str,
) -> Chart:
    """A record's chart. `outline` has the indices and values of the samples that are drawn."""
    place, values = outline
    return Chart(
        title,
        Axis("Time (s)" if rate_hz else "Sample (–)"),
        Axis(axis_label(quantity, unit)),
        {"stress": Line(place / (rate_hz or 1), values, style=DATA.but(width=1))},
        f"{samples:,} samples, drawn as the highest and lowest of each short stretch."
        * (place.size < samples),
        height=_HEIGHT,
    )


def spectrum(title: str, given: Spectrum, log: bool = False) -> Chart:
    """A spectrum's chart, on log axes if `log` is set or the density is nowhere zero."""
    f = given.frequency_hz
    if f.size < 200:
        f = np.union1d(f, (np.geomspace if f[0] else np.linspace)(f[0], f[-1], 400))
    stack = np.reshape(given.density_at(f), (-1, f.size))
    top = float(stack.max())
    log, lines = bool(top) and (log or bool(stack.min() > 0)), []
    for g in stack:
        kept = envelope(g, 1000)
        line = np.array([f[kept], g[kept]])
        line = line if log else np.column_stack([(f[0], 0), line, (f[-1], 0)])
        lines += [line, np.full((2, 1), np.nan)]
    x, y = np.hstack(lines[:-1])
    limits = (max(float(stack.min()), top * 1e-8) / 2, 2 * top) if log else None
    return Chart(
        title,
        Axis("Frequency (Hz)", log),
        Axis(axis_label("Density", given.density_unit), log, limits),
        {"density": Line(x, y, style=DATA.but(width=2))},
        f"RMS {amount(given.rms, given.unit)}.",
        height=_HEIGHT,
    )


def matrix(counts: Array, ranges: Array, means: Array, unit: str) -> Chart:
    """The rainflow matrix. `counts[range, mean]` lie between the edges `ranges` and `means`."""
    cells = np.where(counts > 0, counts, np.nan)
    field = Field((means[0], means[-1]), (ranges[0], ranges[-1]), cells, True, label="Cycles")
    axes = Axis(axis_label("Mean", unit)), Axis(axis_label("Range", unit))
    return Chart("Range-mean matrix", *axes, {"cycles": field}, height=_HEIGHT)


def exceedance(ranges: Array, above: Array, unit: str) -> Chart:
    axes = Axis("Cycles at or above the range (–)", True), Axis(axis_label("Range", unit))
    return Chart("Exceedance", *axes, {"cycles": Line(above, ranges, style=DATA)}, height=_HEIGHT)


def histogram(edges: Array, counts: Array, unit: str) -> Chart:
    """The cycles in each bin of range, on a log axis, since the few large ones matter most."""
    held = counts > 0
    limits = (counts[held].min() / 2, 2 * counts.max()) if held.any() else (0.5, 2.0)
    bars = Bars(edges[:-1][held], edges[1:][held], limits[0], counts[held], style=DATA)
    axes = Axis(axis_label("Range", unit)), Axis("Cycles (–)", True, limits)
    return Chart("Cycles by range", *axes, {"cycles": bars}, height=_HEIGHT)


def damage_by_range(edges: Array, damage: Array, unit: str) -> Chart:
    share = 100 * damage / (damage.sum() or 1)
    layers: dict[str, Layer] = {"share": Bars(edges[:-1], edges[1:], 0, share, style=DATA)}
    return Chart(
        "Damage by range",
        Axis(axis_label("Range", unit)),
        Axis("Share of the damage (%)"),
        layers,
        "Tall bars at the far right mean that a few large cycles dominate the damage.",
        height=_HEIGHT,
    )


def cycles_axis(name: str, end: float) -> tuple[Axis, float]:
    """An axis from zero in thousands or millions of cycles, say, and the cycles in its unit."""
    power = max(3 * int(np.log10(end / 5) // 3), 0)
    words = {0: "cycles", 3: "thousands of cycles", 6: "millions of cycles"}
    unit = words.get(power, f"1e{power} cycles")
    return Axis(f"{name} ({unit})", limits=(0, end / 10.0**power)), 10.0**power
