"""Step 1 of the B-life page: the tests and the simulation, or a table of lives."""

from fatiguekit.studies.risk.keys import LIFE_UNITS
from fatiguekit.ui.controls import (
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
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import column_question, reading_options, upload


def simulates(draft: Draft) -> bool:
    return bool(draft["component"] != "table")


def _given(draft: Draft) -> bool:
    return not simulates(draft)


SIMULATED: Options = {"when": simulates}
_VARIATIONS = {"Uniform": "uniform", "Truncated normal": "normal", "Fixed": "intrinsic"}
_STRESSES = {"As headed": None, "Maxima": "maximum", "Amplitudes": "amplitude", "Ranges": "range"}


def tests(page: StudyPage) -> list[Control]:
    return [
        upload(
            "material",
            "Upload S-N tests",
            "A table of stress and cycles, all failures.",
            ("max_stress", "cycles", "region"),
            **SIMULATED,
        ),
        column_question(page, "material"),
        Choice(
            "material.stress_is",
            "The file's stresses are",
            "Needed at a ratio other than −1.",
            _STRESSES,
            when=lambda draft: read_key(draft, "material.file"),
        ),
        Choice(
            "material.variation",
            "S-N exponent m",
            "How m varies over its range.",
            _VARIATIONS,
            **SIMULATED,
        ),
        Text(
            Binding(_exponent_text, _exponent_range),
            "Known range of m",
            "Such as 6 to 10. Empty leaves it to the tests.",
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
        Text("life_unit", "Unit of life", "That of the lives in the file.", when=_given),
        Number(
            "lives.total",
            "Lives in all",
            "If the file holds only the shortest of them.",
            whole=True,
            when=_given,
        ),
    ]


def more() -> list[Control]:
    return [
        Text(
            "unit", "Unit of stress", "Files are converted to it, typed numbers not.", **SIMULATED
        ),
        Number(
            "material.ratio",
            "Stress ratio R",
            "The tests' least stress over their greatest.",
            when=lambda d: simulates(d) and not isinstance(read_key(d, "material.ratio"), list),
        ),
        Number("material.yield_strength", "Yield strength", "Limits the mean stress.", **SIMULATED),
        Number(
            "material.ultimate_strength", "Ultimate strength", "For Goodman's rule.", **SIMULATED
        ),
        Slider(
            "material.heat_variance_ratio",
            "Heat-to-heat variance",
            "That of ln N in all heats, over the tested one's.",
            1,
            10,
            0.1,
            **SIMULATED,
        ),
        Slider(
            "simulation.locations",
            "Like locations",
            "A part fails with the weakest of them.",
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
            Binding(lambda _: None, _use_lives),
            "Upload lives",
            "A column of lives from elsewhere, in place of the simulation.",
        ),
        File(
            Binding(lambda _: None, lambda _draft, _name: None),
            "Upload a file that the study names",
            "Such as a load's history, after you open the study.",
        ),
        Text("title", "Title", "Heads the page and the report."),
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


def _use_lives(draft: Draft, name: str) -> None:
    """A table of lives replaces the component, and the experience that was in its unit."""
    if simulates(draft):
        for key in ("material", "drivers", "duct", "simulation", "unit", "target.life"):
            write_key(draft, key, None)
        draft["life_unit"] = LIFE_UNITS[draft["component"]]
        draft.update(component="table", experience={"test_units": 0, "test_length": 1.0})
        write_key(draft, "tail.beta", "tail")
    draft["lives"] = {"file": name}
