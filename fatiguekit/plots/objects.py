"""Which chart each object of the library has."""

from dataclasses import replace
from functools import singledispatch
from typing import Any

import numpy as np

from fatiguekit import check
from fatiguekit.damage.crack_fit import CrackPaths
from fatiguekit.damage.miner import cycle_damage
from fatiguekit.display import amount
from fatiguekit.errors import InputError
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import bin_of, envelope, exceedance, range_mean_matrix
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.design_curves import DesignCurve
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.plots import fitting, loads
from fatiguekit.plots.chart import Axis, Chart, Field, Line, Rule
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, SERIES
from fatiguekit.reliability.life_data.fitting import DistributionFit, FitComparison
from fatiguekit.reliability.life_data.sample import Sample

_STRETCHES = 5000
_STEPS = 1000


def plot(item: object, label: str, *arguments: Any) -> Any:
    """An object's chart for HoloViews: one element if it has one layer, or else an overlay.

    A lone element, and any chart with a `label`, takes the next colour when it is overlaid.
    """
    import holoviews as hv

    drawn = chart(item, *arguments)
    is_alone = len(drawn.layers) == 1
    if label and is_alone:
        drawn = _labelled(drawn, label)
    elif label:
        layers = drawn.layers.items()
        prefixed = {k: replace(v, label=v.label and f"{label}: {v.label}") for k, v in layers}
        drawn = replace(drawn, layers=prefixed)
    elif not is_alone:
        return drawn.plot()
    colours = hv.Cycle([style.color for style in SERIES])
    elements = [
        element
        if isinstance(layer, Field | Rule)
        else element.relabel(group=key.title()).opts(color=colours, backend="bokeh")
        for (key, layer), element in zip(drawn.layers.items(), drawn.plot(), strict=True)
    ]
    return elements[0] if is_alone else hv.Overlay(elements)


@singledispatch
def chart(item: object, *arguments: Any, **options: Any) -> Chart:
    raise InputError(f"{item!r:.60} has no chart.", code="wrong-type")


@chart.register
def _history(history: History) -> Chart:
    kept = envelope(history.values, _STRETCHES)
    gaps = np.searchsorted(kept, history.breaks)
    outline = np.insert(kept * 1.0, gaps, np.nan), np.insert(history.values[kept], gaps, np.nan)
    title = "Record" + f", as the extremes of {_STRETCHES:,} stretches" * (kept.size < len(history))
    rate, size = history.sample_rate_hz, len(history)
    return _labelled(
        loads.record(title, outline, size, rate, history.quantity, history.unit), history.name
    )


@chart.register
def _spectrum(spectrum: Spectrum) -> Chart:
    is_dense = spectrum.frequency_hz.size > 200  # an estimate, whose floor says much
    return _labelled(loads.spectrum("Power spectral density", spectrum, is_dense), spectrum.name)


def _labelled(drawn: Chart, label: str) -> Chart:
    return replace(drawn, layers={k: replace(v, label=label) for k, v in drawn.layers.items()})


@chart.register
def _cycles(
    cycles: Cycles, kind: str = "exceedance", curve: Any = None, correction: Any = None
) -> Chart:
    check.choice("kind", kind, ("exceedance", "histogram", "matrix", "damage"))
    if (kind == "damage") != (curve is not None) or (correction and curve is None):
        raise InputError(
            'Damage by range, and only that, takes an S-N curve: plot("damage", curve).',
            code="missing-key" if curve is None else "conflicting-keys",
            key="curve",
        )
    cycles = cycles[cycles.count > 0]
    drawn = _cycles_chart(kind, cycles, curve, correction)
    return drawn if len(cycles) else replace(drawn, title="There are no cycles")


def _cycles_chart(kind: str, cycles: Cycles, curve: Any, correction: Any) -> Chart:
    if kind == "exceedance":
        return loads.exceedance(*_staircase(cycles), cycles.unit)
    counts, ranges, means = range_mean_matrix(cycles)
    if kind == "matrix":
        return loads.matrix(counts, ranges, means, cycles.unit)
    if kind == "histogram":
        return loads.histogram(ranges, counts.sum(axis=1), cycles.unit)
    damage = cycle_damage(cycles, curve.curve if isinstance(curve, SNFit) else curve, correction)
    by_range = np.bincount(bin_of(cycles.range, ranges), damage, ranges.size - 1)
    drawn = loads.damage_by_range(ranges, by_range.astype(float), cycles.unit)
    return drawn if damage.any() else replace(drawn, title="These cycles do no damage")


def _staircase(cycles: Cycles) -> tuple[Any, Any]:
    """The corners of the exceedance curve. Of very many, the largest and an even spread."""
    ranges, above = exceedance(cycles)
    if ranges.size > _STEPS:
        by_count = np.geomspace(1, ranges.size, _STEPS).astype(int) - 1
        by_range = np.searchsorted(-ranges, -np.linspace(ranges[0], ranges[-1], _STEPS))
        kept = np.union1d(by_count, np.minimum(by_range, ranges.size - 1))
        ranges, above = ranges[kept], above[kept]
    first = np.minimum(above[:1] / 2, 0.5)
    return np.repeat(ranges, 2), np.concatenate([first, np.repeat(above, 2)[:-1]])


@chart.register
def _curve(curve: SNCurve, stress: str = "amplitude") -> Chart:
    in_ranges = check.choice("stress", stress, ("amplitude", "range")) == "range"
    drawn = curve.scaled(2) if in_ranges else curve
    line, (x, y) = fitting.curve_line(drawn, 1e9, DATA), fitting.sn_axes(curve.unit)
    line = replace(line, label=f"{line.label}, {amount(drawn.strength(2e6), curve.unit)} at 2e6")
    y = Axis(loads.axis_label("Range", curve.unit), True) if in_ranges else y
    return Chart("S-N curve", x, y, {"curve": line})


@chart.register
def _design_curve(design: DesignCurve, stress: str = "amplitude") -> Chart:
    drawn = _curve(design.curve, stress)
    return _labelled(drawn, design.name) if design.name else drawn


@chart.register
def _crack_paths(paths: CrackPaths) -> Chart:
    order = np.lexsort((paths.cycles, paths.specimen))
    starts = np.flatnonzero(paths.specimen[order][1:] != paths.specimen[order][:-1]) + 1
    x, y = (np.insert(column[order], starts, np.nan) for column in (paths.cycles, paths.size))
    axes = Axis("Life (cycles)"), Axis(loads.axis_label("Crack size", paths.unit))
    return Chart("Crack paths", *axes, {"paths": Line(x, y, style=DATA.but(width=1.5))})


@chart.register
def _tests(tests: SNTests) -> Chart:
    return Chart("S-N tests", *fitting.sn_axes(tests.unit), fitting.specimen_layers(tests))


@chart.register
def _sn_fit(fit: SNFit, probability: float = 0.01) -> Chart:
    return fitting.fitted_curves(fit, check.one_probability("probability", probability))


@chart.register
def _sample(sample: Sample, paper: str = "weibull") -> Chart:
    if sample.runout.all():
        raise InputError(
            "The sample has no failure, so it has no point on probability paper.",
            code="too-few-data",
        )
    return fitting.paper(sample, check.choice("paper", paper, FAMILY_STYLE))


@chart.register
def _one_fit(fit: DistributionFit, probability: float = 0.01) -> Chart:
    share = check.one_probability("probability", probability)
    return fitting.paper(fit.sample, fit.family, fit, share, 0.95 if fit._bounds else None)


@chart.register
def _both_fits(both: FitComparison, paper: str = "weibull", probability: float = 0.01) -> Chart:
    family = check.choice("paper", paper, FAMILY_STYLE)
    share = check.one_probability("probability", probability)
    return fitting.paper(both.weibull.sample, family, both, share)
