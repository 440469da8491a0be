"""The charts of a B-life study, one or two for each step of its route."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit.check import Array
from fatiguekit.display import number
from fatiguekit.plots.chart import Axis, Bars, Chart, Line, Notes, Points, Rule
from fatiguekit.plots.theme import DATA, GOLD, GREY, GUIDE, PURPLE, RED, WEIBULL, Style
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.studies.risk.compute import PART_COUNTS, CurveBand, LifeSource, RiskOutcome, Stage
from fatiguekit.studies.risk.schema import RiskStudy, b_name
from fatiguekit.studies.risk.simulator import ANGLES

MODEL, PRIOR = Style(PURPLE), Style(GREY, "dashed")
TARGET = Style(RED, marker="diamond", size=13)
PROBABILITY = "Probability of failure (–)"


def charts(outcome: RiskOutcome) -> dict[str, Chart]:
    study, source, made = outcome.study, outcome.source, {}
    if source.band is not None:
        made["material"] = _material_chart(study, source.band)
    made["lives"] = _lives_chart(study, outcome)
    if source.sensitivity is not None and source.sensitivity.free:
        made["sensitivity"] = _sensitivity_chart(source.sensitivity)
    if source.by_angle is not None:
        made["angle"] = _angle_chart(study, source)
    if outcome.tail_update is not None:
        made["tail"] = _tail_chart(study, source, outcome.tail_update.prior)
    made["update"] = _update_chart(study, outcome)
    if study.target.life is not None:
        made["testing"] = _testing_chart(study, outcome)
    return made


def _log_span(*values: ArrayLike) -> tuple[float, float]:
    """The least and the greatest of the values that a logarithmic axis can show."""
    every = np.concatenate([np.ravel(part) for part in values]).astype(float)
    shown = every[(every > 1e-100) & (every < 1e100)]
    return (float(shown.min()), float(shown.max())) if shown.size else (1.0, 10.0)


def _log_axis(label: str, *values: ArrayLike, margin: float = 1.3) -> Axis:
    """A logarithmic axis around the values. A short one gets round ticks, as Bokeh's crowd."""
    low, high = np.multiply(_log_span(*values), (1 / margin, margin)).tolist()
    if high > 110 * low:
        return Axis(label, True, (low, high))
    steps = (1, 2, 5) if high > 8 * low else (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8)
    ticks = np.outer(10.0 ** (math.floor(math.log10(low)) + np.arange(4)), steps).ravel().tolist()
    return Axis(label, True, (low, high), {at: number(at) for at in ticks if low <= at <= high})


def _steady_axis(label: str, *values: ArrayLike) -> Axis:
    """An axis of two or more whole decades, which mostly rests while a slider moves a curve."""
    low, high = _log_span(*values)
    last = math.ceil(math.log10(high))
    first = min(math.floor(math.log10(low)), last - 2)
    return Axis(label, True, (10.0**first / 1.1, 10.0**last * 1.1))


def _broken_line(xs: Iterable[Array], y: Array, label: str, style: Style) -> Line:
    """Several curves over the same `y`, as one line with a gap after each."""
    gapped = [np.append(x, np.nan) for x in xs]
    ys = np.tile(np.append(y, np.nan), len(gapped))
    return Line(np.concatenate(gapped), ys, label=label, style=style)


def _material_chart(study: RiskStudy, band: CurveBand) -> Chart:
    assert study.material is not None
    unconverted = study.component == "disk" and study.material.ratio == -1
    measure = "Reference stress" if unconverted else "Reversed stress amplitude"
    measure = "Total strain" if study.material.in_strain else measure
    faint, dotted = Style(GREY, width=1, alpha=0.6), MODEL.but(dash="dotted", width=2)
    return Chart(
        "The tests, and S-N curves consistent with them",
        _log_axis("Life (cycles)", band.median, band.tests[0], margin=1.5),
        _log_axis(f"{measure} ({study.unit})", band.stress, margin=1),
        {
            "random": _broken_line(band.examples, band.stress, "Random curves", faint),
            "bounds": _broken_line([band.low, band.high], band.stress, "90 % of curves", dotted),
            "median": Line(band.median, band.stress, label="Median", style=MODEL),
            "related": Points(
                *band.related, label="Related tests", style=Style(GOLD, marker="triangle")
            ),
            "tests": Points(*band.tests, label="Tests", style=DATA),
        },
        "Few tests leave the slope uncertain, so the curves fan out away from them. Each simulated "
        "part gets a curve of its own.",
    )


def _lives_chart(study: RiskStudy, outcome: RiskOutcome) -> Chart:
    probability, life, low, high = outcome.source.curve.T
    marked = np.array(outcome.b_lives).reshape(-1, 4)
    dotted = DATA.but(dash="dotted", width=1.5)
    return Chart(
        "The lives and their B-lives",
        _log_axis(f"Life ({study.unit_of_life})", life),
        _log_axis(PROBABILITY, probability, margin=1.5),
        {
            "interval": _broken_line([low, high], probability, "95 % interval", dotted),
            "lives": Line(life, probability, label="Lives", style=DATA),
            "b_lives": Points(marked[:, 1], marked[:, 0], label="B-lives", style=MODEL),
            "names": Notes(
                marked[:, 1], marked[:, 0], [f"{b_name(p)}  " for p in marked[:, 0]], "right"
            ),
        },
        "B1 is the life by which 1 % of parts fail, and B.1 that of 0.1 %. The interval widens "
        "where few lives fall.",
    )


def _sensitivity_chart(ranking: Sensitivity) -> Chart:
    with np.errstate(all="ignore"):
        shares = 100 * np.array([life.life for life in ranking.free.values()]) / ranking.held.life
    rows = -np.arange(shares.size, dtype=float)
    names = {float(-row): name.replace("_", " ") for row, name in enumerate(ranking.free)}
    widest = float(np.max(shares, initial=100, where=np.isfinite(shares)))
    return Chart(
        "Which drivers matter",
        Axis("B1 life (% of that with all drivers fixed)", limits=(0, 1.08 * widest)),
        Axis("Driver varied", limits=(0.4 - shares.size, 0.6), ticks=names),
        {
            "bars": Bars(shares, 100, rows - 0.35, rows + 0.35, style=MODEL),
            "held": Rule("x", 100, style=GUIDE.but(dash="solid")),
            "ends": Points(shares, rows, style=MODEL.but(size=6)),
        },
        "Each bar is the loss of life due to one driver's uncertainty, with the others fixed at "
        "their medians. The longest bar shows where better data would help most.",
        height=max(340, 70 + 22 * shares.size),
    )


def _angle_chart(study: RiskStudy, source: LifeSource) -> Chart:
    assert source.by_angle is not None
    chosen = (study.drivers or {}).get("angle_degrees")
    shown = np.minimum(source.by_angle, 1e6 * source.by_angle.min())
    return Chart(
        "Life around the circumference",
        Axis("Angle φ (degrees)", limits=(0, 360), ticks={a: str(a) for a in range(0, 361, 45)}),
        _log_axis(f"Median part's life ({study.unit_of_life})", shown, margin=2),
        {
            "life": Line(ANGLES, source.by_angle, label="Life", style=DATA),
            "chosen": Rule(
                "x", [chosen % 360] if isinstance(chosen, float) else [], label="Angle simulated"
            ),
        },
        "Every driver is at its median. The simulation holds for its one angle, which should be "
        "at or near the lowest point.",
    )


def _tail_chart(study: RiskStudy, source: LifeSource, prior: Stage) -> Chart:
    grid = prior.probabilities
    probability, life = source.curve.T[:2]
    near = (probability >= grid[0]) & (probability <= 3 * grid[-1])
    return Chart(
        "JPL's life model, fitted to the tail",
        _log_axis(f"Life ({study.unit_of_life})", life[near], prior.b_curve),
        _log_axis(PROBABILITY, grid, probability[near]),
        {
            "span": Rule("y", [study.tail.low, study.tail.high], label="Span of the fit"),
            "lives": Points(
                life[near], probability[near], label="Lives", style=DATA.but(hollow=True)
            ),
            "model": Line(prior.b_curve, grid, label="Life model", style=MODEL),
        },
        "The model should follow the lives between the dotted lines. Outside them, a model to the "
        "right of the lives is unconservative.",
    )


def _update_chart(study: RiskStudy, outcome: RiskOutcome) -> Chart:
    update, target = outcome.update, study.target
    prior, posterior = update.prior, update.posterior
    grid, fitted = prior.probabilities, outcome.tail_update
    by_tail = ((), ()) if fitted is None or fitted is update else (fitted.posterior.b_curve, grid)
    level, dotted = f"At {100 * target.assurance:g} % assurance", Style(GOLD, "dotted", width=2)
    goal = [] if target.life is None else [target.life]
    assured = np.minimum(posterior.assured_curve, 10 * posterior.b_curve[-1])
    return Chart(
        "Before and after experience",
        _steady_axis(
            f"Life ({study.unit_of_life})", prior.b_curve, posterior.b_curve, assured, goal
        ),
        _log_axis(PROBABILITY, grid),
        {
            "level": Rule("y", target.probability),
            "prior": Line(prior.b_curve, grid, label="Prior", style=PRIOR),
            "assured": Line(posterior.assured_curve, grid, label=level, style=WEIBULL),
            "fitted": Line(*by_tail, label="Posterior by the fitted tail", style=dotted),
            "posterior": Line(posterior.b_curve, grid, label="Posterior", style=MODEL),
            "target": Points(goal, [target.probability] * len(goal), label="Target", style=TARGET),
        },
        "Parts that survive move the curve to the right. The target is met once the posterior "
        "passes to the right of the diamond.",
    )


def _testing_chart(study: RiskStudy, outcome: RiskOutcome) -> Chart:
    update, target = outcome.update, study.target
    assert update.testing is not None and update.testing_by_part_count is not None
    name, lengths = b_name(target.probability), update.testing_by_part_count
    shown = [(each > 0) & (each < math.inf) for each in lengths]
    plain, assured = ((PART_COUNTS[on], each[on]) for on, each in zip(shown, lengths, strict=True))
    chosen = [update.testing[0]] if 0 < update.testing[0] < math.inf else []
    verdict = "cannot be tested up to" if update.testing[0] else "meets"
    met = [] if chosen else [f"The {name} life {verdict} the target."]
    lengths_axis = _steady_axis(f"Test length for each ({study.unit_of_life})", *lengths, chosen)
    assert lengths_axis.limits is not None
    return Chart(
        "More testing to reach the target",
        _log_axis(
            "New parts tested, none failing (count)", PART_COUNTS, [target.units], margin=1.02
        ),
        lengths_axis,
        {
            "assured": Line(*assured, label=f"For the assured {name} life", style=WEIBULL),
            "plain": Line(*plain, label=f"For the {name} life", style=MODEL),
            "chosen": Points([target.units] * len(chosen), chosen, label="Your plan", style=TARGET),
            "met": Notes([1.1] * len(met), [1.3 * lengths_axis.limits[0]] * len(met), met),
        },
        "The weight of a test is its length raised to the Weibull shape k of the life. When k is "
        "above 1, a few long tests demonstrate more than many short ones of the same total.",
    )
