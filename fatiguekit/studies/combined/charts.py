"""Combined loading: the amplitudes' density over the triangles, and each method's curve."""

from fatiguekit.plots.chart import Axis, Band, Chart, Field, Layer, Line, Notes, Points, Rule
from fatiguekit.plots.theme import GOLD, GREEN, GUIDE, PURPLE, RED, SERIES, SKY, Style
from fatiguekit.studies.combined.compute import CombinedOutcome

ADDED, LINEARISED, SUMMED = SERIES[:3]


def charts(outcome: CombinedOutcome) -> dict[str, Chart]:
    life = Axis("Required life (cycles)", True, (float(outcome.lives[0]), float(outcome.lives[-1])))
    return {
        "plane": _regions_chart(outcome),
        "probability": Chart(
            "Failure probability against life",
            life,
            Axis("Probability of failure (–)", True, (1e-10, 3.0)),
            _life_curves(outcome, reliability=False),
            "Kolenda (1992) adds the two damages, and then linearises the limit state. Each step "
            "can put the curve far below that of the summed stress, which is unconservative.",
        ),
        "reliability": Chart(
            "Reliability against life",
            life,
            Axis("Reliability (–)", limits=(0.0, 1.05)),
            _life_curves(outcome, reliability=True),
            "The same curves on a linear scale, which hides how far apart they are near 1.",
        ),
    }


def _life_curves(outcome: CombinedOutcome, *, reliability: bool) -> dict[str, Layer]:
    """Each method's curve against life, with a point at the required life."""
    study = outcome.study
    layers: dict[str, Layer] = {"required": Rule("x", study.life, label="Required life")}
    added, summed = outcome.added, outcome.summed
    linearised = outcome.linearised, outcome.linearised_probability
    for name, label, curve, point, style in (
        ("linearised", "Linearised", *linearised, LINEARISED),
        ("exact", "Added damages", added.curve, added.failure_probability, ADDED),
        ("summed", "Summed stress", summed.curve, summed.failure_probability, SUMMED),
    ):
        if reliability:
            curve, point = 1 - curve, 1 - point
        elif not curve.all():  # a drop to zero runs off the bottom of the log axis
            curve = curve + 1e-300 * (curve == 0)
        layers[name] = Line(outcome.lives, curve, label=label, style=style)
        layers[f"{name}_point"] = Points(study.life, point, style=style.but(size=10))
    return layers


def _regions_chart(outcome: CombinedOutcome) -> Chart:
    study = outcome.study
    b, t, unit = study.bending, study.tension, study.unit
    right, top = (1.08 * max(c.top, c.mean) for c in (b, t))
    corner = t.top * (1 - b.fatigue_limit / b.top)
    grid = outcome.density_grid
    layers: dict[str, Layer] = {
        "safe": Band(
            [0, b.fatigue_limit], 0, [t.fatigue_limit, 0], label="Safe", style=Style(GREEN)
        ),
        "finite": Band(
            [0, b.fatigue_limit, b.top],
            [t.fatigue_limit, 0, 0],
            [t.top, corner, 0],
            label="Finite life",
            style=Style(GOLD),
        ),
        "density": Field(
            grid.bending,
            grid.tension,
            100 * grid.density,
            label="Density (% of its peak)",
            style=Style(alpha=0.85),
        ),
        "ridge": Line(*grid.line, label="All amplitudes", style=Style(SKY, width=5)),
        "safe_line": Line([0, b.fatigue_limit], [t.fatigue_limit, 0], style=Style(GREEN, width=2)),
        "top_line": Line([0, b.top], [t.top, 0], style=Style(GOLD, width=2)),
        "contour": Line(*outcome.contour, label="Required life", style=Style(RED, "dashdot")),
        "means": Points(
            b.mean, t.mean, label="Means", style=Style(PURPLE, marker="diamond", size=11)
        ),
        "outside": Notes(0.98 * right, 0.92 * top, ["outside the model"], "right", style=GUIDE),
    }
    return Chart(
        "Safe and finite-life regions",
        Axis(f"Bending amplitude ({unit})", limits=(0.0, right)),
        Axis(f"Tension amplitude ({unit})", limits=(0.0, top)),
        layers,
        "A part whose amplitudes lie beyond the red line fails before the required life"
        + (", unless they lie in the safe region." if study.spare_safe_region else "."),
    )
