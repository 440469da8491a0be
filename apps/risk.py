"""From a few tests to a B-life by simulation, updated by service experience."""

import re
import tomllib
from typing import Any

import panel_material_ui as pmui
import tomli_w

from fatiguekit.errors import InputError
from fatiguekit.plots import markup
from fatiguekit.studies.risk import LIFE_UNITS
from fatiguekit.studies.risk_findings import RECONSTRUCTED, updated_facts
from fatiguekit.ui.controls import (
    FULL_WIDTH,
    Binding,
    Choice,
    Control,
    Draft,
    File,
    Number,
    Options,
    Slider,
    Text,
    number_to_edit,
    read_key,
    typed_number,
    write_key,
)
from fatiguekit.ui.live import html
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import column_question, reading_options, upload

TEST_LENGTHS = {"disk": (10, 1e4), "elbow": (1e5, 1e9), "exchanger": (1e8, 1e12), "table": (1, 1e9)}


class Drivers(Control):
    """The study's [drivers] table as text, a driver a line."""

    def value(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.widget.value)
        except (ValueError, RecursionError) as error:
            raise InputError(f"The drivers are not valid TOML: {error}.") from None

    def display(self, value: dict[str, Any] | None) -> None:
        self.widget.value = "\n".join(self._pair(*item) for item in (value or {}).items())

    def _pair(self, key: str, value: Any) -> str:
        if isinstance(value, dict):
            return f"{key} = {{ {', '.join(self._pair(*item) for item in value.items())} }}"
        return " ".join(tomli_w.dumps({key: value}).split()).replace(", ]", " ]")


def lives_list(key: str, label: str, meaning: str) -> Text:
    def write(draft: Draft, text: str | None) -> None:
        if re.search(r",\d", text or ""):
            raise InputError(f"{label}: put a space between lives, and no comma inside one.")
        write_key(draft, key, [typed_number(label, c) for c in re.findall(r"[^,;\s]+", text or "")])

    binding = Binding(lambda d: ", ".join(map(number_to_edit, read_key(d, key) or ())), write)
    return Text(binding, label, meaning)


def exponent_range(draft: Draft, text: str | None) -> None:
    ends = [typed_number("Exponent", part) for part in text.split("to")] if text else []
    regions = draft["material"]["regions"] = draft["material"].get("regions") or [{}]
    write_key(regions[0], "exponent", ends[0] if len(ends) == 1 else ends or None)


def exponent_text(draft: Draft) -> str:
    given = read_key(draft, "material.regions.0.exponent") or []
    return " to ".join(map(number_to_edit, given if isinstance(given, list) else [given]))


def shape_of_life(draft: Draft, text: str | None) -> None:
    word = (text or "").lower()
    write_key(draft, "tail.beta", word if word in ("material", "tail") else typed_number("β", word))


def use_lives(draft: Draft, name: str) -> None:
    """A table of lives replaces the component, and the experience that was in its unit."""
    if simulates(draft):
        for key in ("material", "drivers", "duct", "simulation", "unit", "target.life"):
            write_key(draft, key, None)
        draft["life_unit"] = LIFE_UNITS[draft["component"]]
        draft.update(component="table", experience={"test_units": 0, "test_length": 1.0})
        write_key(draft, "tail.beta", "tail")
    draft["lives"] = {"file": name}


def hold(draft: Draft, name: str) -> None:
    write_key(draft, "simulation.held", [name] if name else [])


def offer_drivers(draft: Draft) -> bool:
    free = [name for name, given in draft.get("drivers", {}).items() if isinstance(given, dict)]
    held.choices = {"None": "", **{name.replace("_", " "): name for name in free}}
    return simulates(draft)


def simulates(draft: Draft) -> bool:
    return bool(draft["component"] != "table")


def given(draft: Draft) -> bool:
    return not simulates(draft)


def in_a_duct(draft: Draft) -> bool:
    return "duct" in draft


def is_a_number(key: str) -> Any:
    return lambda draft: isinstance(read_key(draft, key), int | float)


def length_slider(component: str) -> Slider:
    label = f"Test length ({LIFE_UNITS.get(component, 'unit of life')})"
    ends, meaning = TEST_LENGTHS[component], "How long each part runs, unbroken."
    shown: Options = {"when": lambda draft: draft["component"] == component}
    return Slider("experience.test_length", label, meaning, *ends, 0.02, log=True, **shown)


def plan(result: Any) -> str:
    facts = updated_facts(result.study, result.detail)
    return markup.facts(facts) + markup.notices(result.warnings)


def step(title: str, words: str) -> str:
    return markup.heading(title) + markup.paragraph(words)


page = StudyPage("risk")
SIMULATED: Options = {"when": simulates}
VARIATIONS = {"Uniform": "uniform", "Truncated normal": "normal", "Fixed": "intrinsic"}
STRESSES = {"As headed": None, "Maxima": "maximum", "Amplitudes": "amplitude", "Ranges": "range"}
WALLS = {"Inner": "inner", "Outer": "outer", "The worse of the two": "worse"}

# One control to a line or two reads better than one argument to a line.
# fmt: off
tests = [
    upload("material", "Upload S-N tests", "A table of stress and cycles, all failures.",
           ("max_stress", "cycles", "region"), **SIMULATED),
    column_question(page, "material"),
    Choice("material.stress_is", "The file's stresses are", "Needed at a ratio other than −1.",
           STRESSES, when=lambda draft: read_key(draft, "material.file")),
    Choice("material.variation", "S-N exponent m", "How m varies over its range.",
           VARIATIONS, **SIMULATED),
    Text(Binding(exponent_text, exponent_range), "Known range of m",
         "Such as 6 to 10. Empty leaves it to the tests.", **SIMULATED),
    Slider("simulation.lives", "Lives to simulate", "More lives narrow the intervals.",
           1e3, 1e7, 0.1, log=True, whole=True, **SIMULATED),
    column_question(page, "lives"),
    Text("life_unit", "Unit of life", "That of the lives in the file.", when=given),
    Number("lives.total", "Lives in all", "If the file holds only the shortest of them.",
           whole=True, when=given),
]
more_on_tests = [
    Text("unit", "Unit of stress", "Files are converted to it, typed numbers not.", **SIMULATED),
    Number("material.ratio", "Stress ratio R", "The tests' least stress over their greatest.",
           when=lambda d: simulates(d) and not isinstance(read_key(d, "material.ratio"), list)),
    Number("material.yield_strength", "Yield strength", "Limits the mean stress.", **SIMULATED),
    Number("material.ultimate_strength", "Ultimate strength", "For Goodman's rule.", **SIMULATED),
    Slider("material.heat_variance_ratio", "Heat-to-heat variance",
           "That of ln N in all heats, over the tested one's.", 1, 10, 0.1, **SIMULATED),
    Slider("simulation.locations", "Like locations", "A part fails with the weakest of them.",
           1, 1000, 0.05, log=True, whole=True, **SIMULATED),
    Number("simulation.seed", "Seed", "Another seed draws other lives.", whole=True, **SIMULATED),
    File(Binding(lambda _: None, use_lives), "Upload lives",
         "A column of lives from elsewhere, in place of the simulation."),
    File(Binding(lambda _: None, lambda _draft, _name: None), "Upload a file that the study names",
         "Such as a load's history, after you open the study."),
    Text("title", "Title", "Heads the page and the report."),
    *reading_options("material", {"stress_column": "stress", "cycles_column": "life"}, lives=True),
    *reading_options("lives", {"column": "lives"}),
]
held = Choice(Binding(lambda d: " and ".join(read_key(d, "simulation.held") or ()), hold),
              "Hold a driver", "Fixes it at its median, as if it were known.", {"None": ""},
              when=offer_drivers)
place = [
    Choice("duct.wall", "Wall", "The surface at which to assess the weld.", WALLS, when=in_a_duct),
    Slider("drivers.angle_degrees", "Angle φ (degrees)", "The place round the wall, from z.",
           0, 360, 5, when=is_a_number("drivers.angle_degrees")),
]
box = pmui.TextAreaInput(label="Drivers", rows=12, max_length=100_000, **FULL_WIDTH)
editor = Drivers("drivers", box, "A number is fixed, and a table is a distribution. Click outside "
                 "the box to apply.", **SIMULATED)
experience = [
    *map(length_slider, TEST_LENGTHS),
    Slider("experience.test_units", "Parts tested", "How many parts pass that test.",
           0, 30, 1, whole=True),
    lives_list("experience.failures", "Failures", "Lives at which parts failed, such as 150, 320."),
    lives_list("experience.survivals", "Other survivals", "Lives that other parts have reached."),
]
fit = [
    Number("tail.low", "Fit from", "The least failure probability to fit."),
    Number("tail.high", "Fit up to", "The greatest failure probability to fit."),
    Text(Binding(lambda draft: read_key(draft, "tail.beta"), shape_of_life), "Weibull shape β",
         "A number; or material, for that of its scatter; or tail, for the tail's slope."),
]
target = [
    Number("target.life", "Target life", "The B-life to reach, in the unit of the plots."),
    Slider("target.probability", "Failure probability", "0.001 asks for the B.1 life.",
           1e-5, 0.01, 0.1, log=True),
    Slider("target.units", "New parts to test", "How many parts share the further testing.",
           1, 100, 1, whole=True),
    Slider("target.assurance", "Assurance", "The chance that the assured life is safe.",
           0.5, 0.999, 0.001),
]
# fmt: on
editor.view.styles = {"grid-column": "1 / -1"}
STEPS = (
    step("1. From the tests to the lives", "Each part gets its own S-N curve and its own drivers."),
    step("2. What drives the life", f"Drivers are the uncertain inputs. {RECONSTRUCTED}"),
    step("3. Fit the tail, and add experience", "Lengthen the test, or enter a failure."),
    step("4. Plan the next test", "How much more failure-free testing reaches a target B-life?"),
)
GIVEN = step("1 and 2. The lives", "They come from your table, so nothing is simulated.")
page.layout(
    main=[
        page.answer(),
        page.text(lambda result: GIVEN if result.detail.origin.material is None else STEPS[0]),
        page.form(*tests),
        page.folded("More on the material, the simulation and the files", *more_on_tests),
        page.understood(),
        page.plots("material", "lives"),
        page.text(lambda result: "" if result.detail.origin.material is None else STEPS[1]),
        page.form(held, *place),
        page.folded("Edit the drivers", editor),
        page.plots("sensitivity", "angle"),
        html(STEPS[2]),
        page.form(*experience),
        page.folded("More on the fit", *fit),
        page.plots("tail", "update"),
        html(STEPS[3]),
        page.form(*target),
        page.text(plan),
        page.plots("testing"),
        page.small_print(),
    ],
    examples=["jpl-disk", "jpl-duct", "jpl-exchanger"],
).servable()
