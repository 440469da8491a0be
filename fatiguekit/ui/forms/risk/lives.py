"""Step 1 of the B-life page: the tests and the simulation, or a table of lives."""

from functools import partial

from fatiguekit.studies import example
from fatiguekit.studies.risk.schema import LIFE_UNITS, Target
from fatiguekit.studies.text import study_data
from fatiguekit.ui import marks
from fatiguekit.ui.controls import (
    Control,
    ControlOptions,
    File,
    NamedFiles,
    Number,
    Select,
    Slider,
    Switch,
    TextInput,
    number_to_edit,
    stress,
    typed_number,
)
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import column_question, reading_options, upload


def simulates(draft: Draft) -> bool:
    return bool(draft["component"] != "table")


def _given(draft: Draft) -> bool:
    return not simulates(draft)


def _in_stress(draft: Draft) -> bool:
    return simulates(draft) and read_key(draft, "material.total_strain") is None


SIMULATED: ControlOptions = {"when": simulates}
IN_STRESS: ControlOptions = {"when": _in_stress}
EXAMPLES = {
    "stress": "own-part",
    "disk": "jpl-disk",
    "elbow": "jpl-duct",
    "exchanger": "jpl-exchanger",
}
_PARTS = {
    "Your own part": "stress",
    "JPL's turbine disk": "disk",
    "JPL's elbow duct": "elbow",
    "JPL's exchanger tube": "exchanger",
}
_NAMED = "The files that the study names."
_VARIATIONS = {"Uniform": "uniform", "Truncated normal": "normal", "Fixed": "intrinsic"}
_STRESSES = {"As headed": None, "Maxima": "maximum", "Amplitudes": "amplitude", "Ranges": "range"}


def tests(page: StudyPage) -> list[Control]:
    sn_file = upload(
        "material",
        "Upload S-N tests",
        "A table of stress and cycles, all failures.",
        ("max_stress", "cycles", "region"),
        **IN_STRESS,
    )
    sn_file.binding = sn_file.binding._replace(write=partial(_use_tests, page, sn_file.binding))
    aside: dict[str, Draft] = {}
    return [
        Select(
            Binding(lambda d: d["component"], partial(_use_component, aside), aside=aside),
            "The part",
            "Each starts from its example, and comes back as you left it.",
            _PARTS,
            **SIMULATED,
        ),
        sn_file,
        column_question(page, "material"),
        NamedFiles("material.related", "Upload the related tests", _NAMED),
        NamedFiles("duct", "Upload the loads' histories", _NAMED),
        Select(
            "material.stress_is",
            "The file's stresses are",
            "Needed at a ratio other than −1.",
            _STRESSES,
            when=lambda draft: read_key(draft, "material.file"),
        ),
        Select(
            "material.variation",
            "S-N exponent β",
            "The distribution of β over its range.",
            _VARIATIONS,
            **SIMULATED,
        ),
        TextInput(
            Binding(_exponent_text, _exponent_range, "material.regions.0.exponent"),
            "Known range of β",
            "Such as 6 to 10. If empty, the tests alone set it.",
            **IN_STRESS,
        ),
        Switch(
            "material.fit_uncertainty",
            "Uncertain level and scatter",
            "Includes their statistical uncertainty. The 1992 report takes them as known.",
            **SIMULATED,
        ),
        Slider(
            "simulation.lives",
            "Lives to simulate",
            "More lives narrow the intervals.",
            1e3,
            1e7,
            0.1,
            log=True,
            whole=True,
            **SIMULATED,
        ),
        column_question(page, "lives"),
        TextInput("life_unit", "Unit of life", "That of the lives in the file.", when=_given),
        Number(
            "lives.total",
            "Total number of lives",
            "If the file holds only the shortest of them.",
            whole=True,
            when=_given,
        ),
    ]


def more() -> list[Control]:
    return [
        TextInput(
            "unit", "Unit of stress", "Files are converted to it, typed numbers not.", **SIMULATED
        ),
        Number(
            "material.ratio",
            "Stress ratio R",
            "The tests' minimum stress over their maximum.",
            when=lambda d: _in_stress(d) and not isinstance(read_key(d, "material.ratio"), list),
        ),
        Number(
            "material.yield_strength",
            "Yield strength",
            "Limits the mean stress.",
            when=_in_stress,
            unit=stress,
        ),
        Number(
            "material.ultimate_strength",
            "Ultimate strength",
            "For Goodman's rule, and the static check.",
            when=_in_stress,
            unit=stress,
        ),
        Slider(
            "material.heat_variance_ratio",
            "Heat-to-heat variance",
            "The variance of ln N over all heats, divided by that in the tested heat.",
            1,
            10,
            0.1,
            **SIMULATED,
        ),
        Slider(
            "simulation.locations",
            "Identical locations",
            "A part fails when its weakest location fails.",
            1,
            1000,
            0.05,
            log=True,
            whole=True,
            **SIMULATED,
        ),
        Number(
            "simulation.seed", "Seed", "Another seed draws other lives.", whole=True, **SIMULATED
        ),
        File(
            Binding.to("lives.file")._replace(write=_use_lives),
            "Upload lives",
            "A column of lives from elsewhere, in place of the simulation.",
        ),
        *reading_options(
            "material", {"stress_column": "stress", "cycles_column": "life"}, lives=True
        ),
        *reading_options("lives", {"column": "lives"}),
    ]


def _exponent_range(draft: Draft, text: str | None) -> None:
    ends = [typed_number("Exponent", part) for part in text.split("to")] if text else []
    regions = draft["material"]["regions"] = draft["material"].get("regions") or [{}]
    write_key(regions[0], "exponent", ends[0] if len(ends) == 1 else ends or None)


def _exponent_text(draft: Draft) -> str:
    given = read_key(draft, "material.regions.0.exponent") or []
    return " to ".join(map(number_to_edit, given if isinstance(given, list) else [given]))


def _use_component(aside: dict[str, Draft], draft: Draft, component: str) -> None:
    aside[draft["component"]] = dict(draft)
    draft.clear()
    draft.update(aside.pop(component, {}) or study_data(example(EXAMPLES[component])))


def _use_tests(page: StudyPage, replace_tests: Binding, draft: Draft, name: str) -> None:
    """The example's made-up test programme must not vouch for another material."""
    if page.marks.has(draft, "material.max_stress"):
        _forget_the_examples_programme(page, draft)
        if page.marks.has(draft, "material.fit_uncertainty"):
            draft["material"]["fit_uncertainty"] = True
    replace_tests.write(draft, name)


def _forget_the_examples_programme(page: StudyPage, draft: Draft) -> None:
    own = page.marks.bare(draft)
    if page.marks.has(draft, "experience.test_length") and page.marks.has(
        draft, "experience.test_units"
    ):
        for key in ("experience.test_length", "experience.test_units"):
            write_key(draft, key, None)
    for key in ("experience.failures", "experience.survivals"):
        write_key(draft, key, [life for life in read_key(own, key) or () if life is not None])
    write_key(draft, "target.life", read_key(own, "target.life"))
    write_key(draft, "target.units", read_key(own, "target.units") or Target().units)


def own_start(page: StudyPage, draft: Draft) -> None:
    """JPL's components have stress equations of their own, so the part starts from factors."""
    if draft["component"] not in ("stress", "table") and page.marks.has(draft, "material"):
        before = marks.pairs(draft)
        _use_component({}, draft, "stress")
        page.marks.offered(marks.pairs(draft) - before)
    _forget_the_examples_programme(page, draft)


def _forget_the_programme(draft: Draft) -> None:
    for key in ("experience", "target.life"):
        write_key(draft, key, None)
    write_key(draft, "target.units", Target().units)


def _use_lives(draft: Draft, name: str) -> None:
    """A table of lives replaces the component, and the experience that was in its unit."""
    if simulates(draft):
        for key in ("material", "drivers", "duct", "stress", "simulation", "unit"):
            write_key(draft, key, None)
        _forget_the_programme(draft)
        draft["life_unit"] = LIFE_UNITS[draft["component"]]
        draft["component"] = "table"
        write_key(draft, "tail.beta", "tail")
    write_key(draft, "lives.values", None)
    write_key(draft, "lives.file", name)
