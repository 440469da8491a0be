"""An assessment's probabilities: against the service, by the year, and by their sources."""

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.display import FAMILY_NAME
from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Layer, Line, Points, Rule
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, GUIDE, LIMIT
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve


def probability_charts(outcome: AssessmentOutcome) -> dict[str, Chart]:
    first, structure = outcome.curves[0], outcome.study.structure
    found = {"failure": _against_service(outcome)}
    if structure.year and (structure.annual_risk or structure.service >= 2 * structure.year):
        found |= _by_the_year(first, structure.year)
    if first.by_family["lognormal"].importance:
        found["importance"] = _importance(first)
    return found


def _against_service(outcome: AssessmentOutcome) -> Chart:
    first, others = outcome.curves[0], outcome.curves[1:]
    structure, interval = first.structure, first.total.interval
    interval = None if structure.record_uncertainty else interval
    centre = outcome.inputs.critical.mean / first.damage if first.damage else 1.0
    ends = np.clip([min(centre / 1e4, 0.1), max(centre * 100, 10)], 1e-100, 1e100)
    times = np.geomspace(ends[0], ends[1], 60)
    if (
        first.damage_cv + outcome.inputs.critical.cv < 0.5 and len(first.sources) == 2
    ):  # a steep rise
        times = np.union1d(times, np.clip(centre * np.geomspace(0.3, 3, 31), *ends))
    service, floor = structure.service * times, min(1e-8, structure.risk / 10)
    if structure.survived:
        service = structure.survived + np.geomspace(
            1e-3, service[-1] / (structure.service - structure.survived), 80
        ) * (structure.service - structure.survived)
    target = [structure.risk] * (structure.annual_risk is None)
    layers: dict[str, Layer] = {
        "service": Rule("x", structure.service, label="service", style=GUIDE.but(dash="solid")),
        "risk": Rule("y", target, label="target"),
    }
    for name, style in FAMILY_STYLE.items():
        found = first.by_family[name]
        if interval is not None and first.damage and not structure.survived:
            shifted = np.outer(interval, service) / first.total.amount
            low, high = np.maximum(found.probability(shifted), floor / 1e3)
            layers[f"{name}_interval"] = Band(service, low, high, style=style.but(alpha=0.7))
        more = [np.append(each.by_family[name].probability(service), np.nan) for each in others]
        layers |= {
            f"{name}_others": Line(
                np.tile(np.append(service, np.nan), len(more)),
                np.ravel(more),
                style=style.but(width=1),
            ),
            name: Line(service, found.probability(service), label=FAMILY_NAME[name], style=style),
            f"{name}_point": Points(
                structure.service, found.failure_probability, style=style.but(size=10)
            ),
        }
    shaded = "weibull_interval" in layers
    return Chart(
        "Failure probability against service",
        Axis(f"Service ({structure.service_unit})", True, (float(service[0]), float(service[-1]))),
        Axis("Probability of failure (–)", True, (floor, 3.0)),
        layers,
        "The shading is the 90 % interval from the record's length. " * shaded
        + "The thin curves are for the other exponents." * bool(others),
        height=380,
    )


def _by_the_year(first: OnCurve, year: float) -> dict[str, Chart]:
    structure = first.structure
    start, end = structure.survived, 1.5 * structure.service
    count = int(np.clip((end - start) / year, 12, 30))
    time = np.linspace(start, end, count + 1)[1:]
    annual = {name: each.annual_probability(time) for name, each in first.by_family.items()}
    whole = {name: each.probability(time) for name, each in first.by_family.items()}
    axis = Axis("Time in service (years)", limits=(start / year, end / year))

    def layers(curves: dict[str, Array], target: float | None) -> dict[str, Layer]:
        return {
            "service": Rule(
                "x", structure.service / year, label="service", style=GUIDE.but(dash="solid")
            ),
            "target": Rule("y", [] if target is None else target, label="target", style=LIMIT),
            **{
                name: Line(time / year, y, label=FAMILY_NAME[name], style=FAMILY_STYLE[name])
                for name, y in curves.items()
            },
        }

    highest = max(*(p.max() for p in annual.values()), structure.annual_risk or 0, 1e-9)
    top = 10 ** np.ceil(np.log10(highest))
    held = annual if structure.annual_risk else whole
    indices = {name: -special.ndtri(np.where(p > 1e-15, p, np.nan)) for name, p in held.items()}
    target, kind = (
        -special.ndtri(structure.target),
        "in one year" if held is annual else "up to that time",
    )
    lowest = np.nanmin([0, target, *np.clip(np.ravel(list(indices.values())), -8, 8)])
    return {
        "annual": Chart(
            "Annual probability of failure",
            axis,
            Axis(
                "Probability in one year (–)",
                True,
                (min(top / 1e4, structure.target / 100), 2 * top),
            ),
            layers(annual, structure.annual_risk),
            "The probability of failing in the year that ends then, given survival to its start.",
        ),
        "index": Chart(
            "Reliability index",
            axis,
            Axis(f"Reliability index {kind} (–)", limits=(float(np.floor(lowest)), 8.0)),
            layers(indices, target),
            f"It is −Φ⁻¹ of the probability of failure {kind}.",
        ),
    } | _design_fatigue_factor(first, time, axis)


def _design_fatigue_factor(first: OnCurve, time: Array, axis: Axis) -> dict[str, Chart]:
    structure = first.structure
    if not (first.damage and structure.year):
        return {}
    factor = structure.service / time / first.damage
    layers: dict[str, Layer] = {
        "service": Rule(
            "x", structure.service / structure.year, label="service", style=GUIDE.but(dash="solid")
        ),
        "factor": Line(time / structure.year, factor, label="factor", style=DATA),
    }
    needed = {name: verdict.design_fatigue_factor for name, verdict in first.against_target.items()}
    for name, value in needed.items():
        label, known = f"needed, {FAMILY_NAME[name]}", [value] * bool(0 < value < np.inf)
        layers[name] = Rule("y", known, label=label, style=FAMILY_STYLE[name])
    shown = [*factor, *(value for value in needed.values() if 0 < value < np.inf)]
    y = Axis("Design fatigue factor (–)", True, (min(shown) / 2, 2 * max(shown)))
    caption = (
        "The design fatigue factor is the reciprocal of the damage accumulated by that time. The "
        "horizontal lines are the factors that meet the target over the service life."
    )
    return {"factor": Chart("Design fatigue factor", axis, y, layers, caption)}


def _importance(first: OnCurve) -> Chart:
    names = list(first.by_family["lognormal"].importance)
    rows, layers = -np.arange(len(names), dtype=float), {}
    for (family, style), low in zip(FAMILY_STYLE.items(), (rows, rows - 0.38), strict=True):
        shares = [100 * first.by_family[family].importance.get(name, 0) for name in names]
        layers[family] = Bars(0, shares, low, low + 0.38, label=FAMILY_NAME[family], style=style)
    ticks = {row: name[:40] for row, name in zip(rows.tolist(), names, strict=True)}
    return Chart(
        "Which uncertainty drives the risk",
        Axis("Importance (%)", limits=(0, 100)),
        Axis("Source", limits=(0.4 - len(names), 0.6), ticks=ticks),
        layers,
        "The bars are FORM importance factors: each source's share of the variance at the design "
        "point of the worst member. Reducing the largest uncertainty helps most.",
        height=max(380, 70 + 30 * len(names)),
    )
