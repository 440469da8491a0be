"""The explorer's HTML: the same when served, in a file and in a notebook."""

import secrets
from functools import cache
from html import escape
from typing import Any

from fatiguekit import limits
from fatiguekit.plots import scripts
from fatiguekit.plots.chart import Line
from fatiguekit.plots.render import heading_html, look
from fatiguekit.studies import example, run_study
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.explorer.schema import BOUNDS, ENDS, ExplorerStudy, thesis_case
from fatiguekit.studies.report import FOOTER, charts, standalone_html
from fatiguekit.studies.text import study_data
from fatiguekit.ui import frame
from fatiguekit.ui.explorer import link

CONTROLS = {
    "damage_cv": ("CV of the damage", "The standard deviation of D over its mean."),
    "critical_cv": ("CV of the critical damage", "Scatter of the Miner sum at failure, Δ."),
    "exponent": ("S-N exponent β", "Life is proportional to stress to the power −β."),
    "safety_factor": ("Central safety factor", "Mean Δ over mean D: the operating point."),
    "members": ("Members", "Parts under the same load, in a series system."),
    "risk": ("Target probability", "The allowable life is found for this probability of failure."),
    "log_probability": ("Log probability", "Shows the tails, where the models diverge."),
    "exponent_family": ("Family of β = 12 to 14", "Adds the thesis's five life curves."),
    "upper_bound": ("Upper bound", "Adds the number of members times one member's probability."),
}
"""Each control's label and meaning."""
_STORIES = {
    "1983": "The 1983 case: a part under a random stress of 2 ksi RMS, at its long-run damage. "
    "Both models have the same means and CVs. Only their shapes differ.",
    "printed": "As printed in 1983: the open marks are the thesis's ten results. The lives rest on "
    "its one record of 2 s, and are 3.5 times too long at β = 12. Its log-normal marks lie low "
    "because its program took a wrong CV.",
}


def offline_html(study: ExplorerStudy | None = None) -> str:
    """One file that needs no server and no network."""
    header = (
        f'<header><span class="fk-name">fatiguekit explorer</span><nav></nav>{frame.THEME}</header>'
    )
    body = frame.opening(10**9) + header + body_html(study or ExplorerStudy(), "file", FOOTER)
    return standalone_html("Explorer · fatiguekit", body, frame.CSS, page="fk-page")


def cell_html(study: ExplorerStudy) -> str:
    """For a notebook, whose address is not the explorer's to read or to change."""
    return f"<style>{frame.CSS}</style>{body_html(study, 'cell')}"


def body_html(study: ExplorerStudy, home: str, footer: str = "") -> str:
    """`home` is "server", "file" or "cell"."""
    place = f"fk-{secrets.token_hex(8)}"
    names = "controls", "location", *["line", "kept"] * (home == "server")
    shared = scripts.own("fatiguekit.ui.js", *names).removesuffix("}")
    own = scripts.own("fatiguekit.ui.explorer", "model", "layers", "address", "controller")
    data = {"place": place, "home": home, "charts": _charts(), "footer": footer}
    call = f"explorer({scripts.as_json(data)}, {scripts.as_json(settings(study))})"
    code = f"{shared}{own.removesuffix('}')};{call}}}}}"
    return f'<div class="fk-app" id="{place}"></div>{scripts.when_loaded(code)}'


@cache
def _charts() -> dict[str, Any]:
    """The look of each chart. `layers.js` gives it its data."""
    return {
        name: {
            "look": look(chart),
            "title": chart.title,
            "heading": heading_html(chart),
            "caption": chart.caption,
            "series": {k: v.label or k for k, v in chart.layers.items() if isinstance(v, Line)},
        }
        for name, chart in charts(run_study(example("explorer"))).items()
    }


def _state(study: ExplorerStudy) -> dict[str, Any]:
    data = study_data(study)
    return {key: data[key] for key in link.STATE} | {"marked": link.marked(study)}


def settings(study: ExplorerStudy) -> dict[str, Any]:
    """All that the browser needs to know of a study."""
    cases = {"1983": thesis_case("1983"), "printed": thesis_case("printed"), "own": study.own}
    printed = ExplorerStudy(
        case="printed",
        exponent=13.0,
        safety_factor=thesis.PRINTED_SAFETY_FACTOR[2],
        exponent_family=True,
        from_example=list(BOUNDS),
    )
    slip = {"damage_cv": thesis.DAMAGE_CV, "critical_cv": thesis.CRITICAL_CV_AS_PROGRAMMED}
    stories = {**_STORIES, "own": f"{study.title or 'Your case'}. {study.note}"}
    return {
        "state": _state(study),
        "presets": {
            "printed": _state(printed),
            "reset": _state(study if study.own else ExplorerStudy(from_example=list(BOUNDS))),
        },
        "cases": {name: case.model_dump() for name, case in cases.items() if case},
        "printed": {
            **thesis.PRINTED_PROBABILITY,
            "exponents": thesis.EXPONENTS,
            "factors": thesis.PRINTED_SAFETY_FACTOR,
            "cycles": thesis.CYCLES,
            "as_programmed": {**slip, "members": 1},
        },
        "stories": {case: escape(text) for case, text in stories.items()},
        "controls": CONTROLS,
        "bounds": BOUNDS,
        "ends": ENDS,
        "most_pins": limits.PINS,
        "carried": link.carried(study),
        "longest_link": limits.LINK_CHARACTERS,
        "longest_query": limits.QUERY_CHARACTERS,
        "largest_study": limits.STUDY_BYTES,
        "hours": limits.KEPT_HOURS,
    }
