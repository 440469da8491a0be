"""The combined-loading page's controls."""

from fatiguekit.ui.controls import Control
from fatiguekit.ui.draft import Draft
from fatiguekit.ui.page import StudyPage

_LOADS = ("bending", "tension")
# Both loads have the same keys, so each label must name its load.
_AMPLITUDE_LABELS = {"mean": "mean", "deviation": "standard deviation"}
_CURVE_LABELS = {
    "fatigue_limit": "fatigue limit",
    "top": "upper stress limit",
    "exponent": "S-N exponent",
    "cycles_at_limit": "cycles at the limit",
}


def _shows_correlation(draft: Draft) -> bool:
    """True if both amplitudes are normal, or a correlation is left over that must be undone."""
    return bool(draft["correlation"]) or all(draft[k]["distribution"] == "normal" for k in _LOADS)


def _labelled_keys(labels: dict[str, str]) -> list[tuple[str, str]]:
    """The dotted key and the label of each of these keys, for bending and then for tension."""
    return [(f"{load}.{key}", f"{load.title()} {labels[key]}") for load in _LOADS for key in labels]


def sidebar(page: StudyPage) -> list[Control]:
    return [
        page.field("summed_stress"),
        *(page.slider(key, label=label) for key, label in _labelled_keys(_AMPLITUDE_LABELS)),
        page.slider("correlation", when=_shows_correlation),
        page.slider("life"),
        *(page.field(f"{load}.distribution", label=f"Distribution of {load}") for load in _LOADS),
        page.field("spare_safe_region"),
    ]


def material(page: StudyPage) -> list[Control]:
    curves = (page.field(key, label=label) for key, label in _labelled_keys(_CURVE_LABELS))
    return [*curves, page.field("unit")]
