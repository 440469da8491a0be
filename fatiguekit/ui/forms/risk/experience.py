"""Steps 3 and 4 of the B-life page: the fitted tail, experience, and the target."""

import re
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.schema import LIFE_UNITS
from fatiguekit.studies.risk.summary import updated_facts
from fatiguekit.ui.controls import (
    Control,
    ControlOptions,
    Number,
    Slider,
    TextInput,
    number_to_edit,
    typed_number,
)
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage

_TEST_LENGTHS = {
    "disk": (10, 1e4),
    "elbow": (1e5, 1e9),
    "exchanger": (1e8, 1e12),
    "stress": (1e3, 1e8),
    "table": (1, 1e9),
}


def experience() -> list[Control]:
    return [
        *map(_length_slider, _TEST_LENGTHS),
        Slider(
            "experience.test_units",
            "Parts tested",
            "How many parts pass that test.",
            0,
            30,
            1,
            whole=True,
        ),
        _lives_list(
            "experience.failures", "Failures", "Lives at which parts failed, such as 150, 320."
        ),
        _lives_list(
            "experience.survivals", "Other survivals", "Lives that other parts have reached."
        ),
    ]


def fit() -> list[Control]:
    return [
        Number("tail.low", "Fit from", "The least failure probability to fit."),
        Number("tail.high", "Fit up to", "The greatest failure probability to fit."),
        TextInput(
            Binding(lambda draft: read_key(draft, "tail.beta"), _shape_of_life, "tail.beta"),
            "Weibull shape k",
            'Type a number, "material" to derive it from the material\'s scatter, or "tail" to '
            "fit it.",
        ),
    ]


def target() -> list[Control]:
    return [
        Number(
            "target.life",
            "Target life",
            "The B-life to reach, in the unit of the plots.",
            unit=_unit_of_life,
        ),
        Slider(
            "target.probability",
            "Failure probability",
            "0.001 asks for the B.1 life.",
            1e-5,
            0.1,
            0.1,
            log=True,
        ),
        Slider(
            "target.units",
            "New parts to test",
            "How many parts share the further testing.",
            1,
            100,
            1,
            whole=True,
        ),
        Slider(
            "target.assurance",
            "Assurance",
            "The confidence that the true B-life exceeds the assured life.",
            0.5,
            0.999,
            0.001,
        ),
    ]


def plan(page: StudyPage, result: Result) -> str:
    facts = updated_facts(result.outcome_of(RiskOutcome))
    return markup.facts(facts) + page.warnings(result)


def _unit_of_life(draft: Draft) -> Any:
    return LIFE_UNITS.get(draft["component"], draft.get("life_unit"))


def _length_slider(component: str) -> Slider:
    ends, meaning = _TEST_LENGTHS[component], "How long each part runs without failure."
    shown: ControlOptions = {
        "when": lambda draft: draft["component"] == component,
        "unit": _unit_of_life,
    }
    return Slider("experience.test_length", "Test length", meaning, *ends, 0.02, log=True, **shown)


def _lives_list(key: str, label: str, meaning: str) -> TextInput:
    def write(draft: Draft, text: str | None) -> None:
        if re.search(r",\d", text or ""):
            raise InputError(f"{label}: put a space between lives, and no comma inside one.")
        write_key(draft, key, [typed_number(label, c) for c in re.findall(r"[^,;\s]+", text or "")])

    binding = Binding(lambda d: ", ".join(map(number_to_edit, read_key(d, key) or ())), write, key)
    return TextInput(binding, label, meaning)


def _shape_of_life(draft: Draft, text: str | None) -> None:
    word = (text or "").lower()
    write_key(
        draft,
        "tail.beta",
        word if word in ("material", "tail") else typed_number("Weibull shape k", word),
    )
