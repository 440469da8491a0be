"""The theories study's charts: damage against cycles, the lives, and the load."""

import numpy as np

from fatiguekit.plots.chart import Axis, Chart, Layer, Line, Points, Rule
from fatiguekit.plots.loads import cycles_axis
from fatiguekit.plots.theme import DATA, GUIDE, RED, SERIES
from fatiguekit.studies.theories.compute import THEORY_NAME, TheoriesOutcome

THEORY_STYLE = dict(zip(THEORY_NAME, SERIES, strict=False))
_MOST_STEPS = 500


def charts(outcome: TheoriesOutcome) -> dict[str, Chart]:
    return {"damage": _damage(outcome), "lives": _lives(outcome), "load": _load(outcome)}


def _finite_lives(outcome: TheoriesOutcome) -> list[float]:
    """The finite lives in both orders, which share their axes so that only the curves move."""
    lives = [each.life for each in (*outcome.shown.values(), *outcome.other.values())]
    return [life for life in lives if np.isfinite(life)] or [float(outcome.cycles.count.sum())]


def _damage(outcome: TheoriesOutcome) -> Chart:
    end, counts = 1.04 * max(_finite_lives(outcome)), outcome.cycles.count
    passes = np.ceil(end / counts.sum())
    changes = np.cumsum(np.tile(counts, int(passes))) if passes * counts.size <= 24 else np.empty(0)
    axis, unit = cycles_axis("Load applied", end)
    layers: dict[str, Layer] = {"blocks": Rule("x", changes / unit, label="block ends")}
    for key, style in THEORY_STYLE.items():
        each = outcome.shown.get(key)
        x, y = (each.cycles / unit, each.damage) if each else (np.empty(0), np.empty(0))
        layers[key] = Line(x, y, label=THEORY_NAME[key], style=style)
        layers[f"{key}_failure"] = Points(x[-1:], y[-1:], style=style)
    return Chart(
        "Damage by each theory",
        axis,
        Axis("Damage relative to that at failure (–)", limits=(0, 1.06)),
        layers,
        "Each theory has its own measure of damage, so compare where the curves end and not how "
        "high they run.",
    )


def _lives(outcome: TheoriesOutcome) -> Chart:
    rows = {key: -float(row) for row, key in enumerate(THEORY_NAME)}
    lives = _finite_lives(outcome)
    axis, unit = cycles_axis("Life", 1.1 * max(lives))
    if max(lives) > 50 * min(lives):
        axis, unit = Axis("Life (cycles)", True, (min(lives) / 2, 2 * max(lives))), 1.0
    plain = GUIDE.but(size=11)
    layers: dict[str, Layer] = {
        "shown": Points(np.nan, np.nan, label="this order", style=plain),
        "other": Points(np.nan, np.nan, label="the other order", style=plain.but(hollow=True)),
    }
    for key, style in THEORY_STYLE.items():
        pair = [o[key].life / unit if key in o else np.nan for o in (outcome.shown, outcome.other)]
        dot = style.but(marker="circle", size=12)
        layers |= {
            f"{key}_link": Line(pair, rows[key], style=style.but(dash="solid", width=1.5)),
            f"{key}_other": Points(pair[1], rows[key], style=dot.but(hollow=True)),
            key: Points(pair[0], rows[key], style=dot),
        }
    return Chart(
        "Life in either order",
        axis,
        Axis("Theory", limits=(-4.6, 0.6), ticks={at: THEORY_NAME[k] for k, at in rows.items()}),
        layers,
        "The load sequence changes even Miner's life when failure comes within a few passes, "
        "though the Miner sum stays at one. Over many passes the two marks coincide.",
    )


def _load(outcome: TheoriesOutcome) -> Chart:
    ends = np.cumsum(outcome.cycles.count)
    firsts = np.unique(np.linspace(0, ends.size, _MOST_STEPS, endpoint=False).astype(int))
    edges = np.append(np.append(0, ends)[firsts], ends[-1])
    highest = np.maximum.reduceat(outcome.amplitude, firsts)
    material, (axis, unit) = outcome.study.material, cycles_axis("Load applied", float(ends[-1]))
    ultimate, dashed = material.ultimate_strength, GUIDE.but(color=RED, dash="dashed")
    steps = np.repeat(edges / unit, 2)[1:-1], np.repeat(highest, 2)
    return Chart(
        "One pass of the load",
        axis,
        Axis(f"Amplitude ({outcome.study.unit})", limits=(0, 1.06 * ultimate)),
        {
            "ultimate": Rule("y", ultimate, label="ultimate strength", style=dashed),
            "limit": Rule("y", material.endurance_limit, label="endurance limit"),
            "load": Line(*steps, label="amplitude", style=DATA),
        },
        "The pass repeats until the part fails."
        + " Each step shows the highest of the cycles that it spans." * (ends.size > _MOST_STEPS)
        + " Amplitudes are corrected for their means." * material.goodman,
        height=230,
    )
