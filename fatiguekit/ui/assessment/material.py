"""Step 2 of the assessment page: the S-N curve and the mean stress."""

from typing import Any

from fatiguekit.material.curve import EUROCODE_CATEGORIES
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Rows, alternatives, has, named
from fatiguekit.ui.controls import (
    Binding,
    Choice,
    Draft,
    Number,
    Switch,
    Text,
    number_to_edit,
    read_key,
    typed_number,
    write_key,
)
from fatiguekit.ui.page import StudyPage


def controls(page: StudyPage) -> list[Any]:
    key = "material.curve"
    typed = has(key)
    sources = {
        "Typed in": {key: read_key(page.draft, key)},
        "A Eurocode 3 detail": {"material.eurocode_category": 71},
        "Fitted to tests": {
            "material.tests": {"file": "", "model": "line", "distribution": "lognormal"}
        },
    }
    tests, reading = uploads.tests_controls(page, "material.tests")
    corrections = {
        "None": None,
        **named("goodman", "soderberg", "gerber", "walker"),
        "SAE (Morrow)": "sae",
        "Smith-Watson-Topper": "smith-watson-topper",
    }

    def method(draft: Draft) -> Any:
        return read_key(draft, "material.mean_stress.method")

    main = [
        alternatives("The S-N curve is", "Life and damage use this one curve.", sources),
        Number(
            f"{key}.coefficient",
            "Fatigue strength",
            "The stress that gives the life beside it.",
            when=typed,
        ),
        Number(
            f"{key}.reference_cycles",
            "at a life of (cycles)",
            "With 1, the strength is Basquin's coefficient.",
            when=typed,
        ),
        Text(
            Binding(_read_exponents, _write_exponents),
            "S-N exponent β",
            "Several, with spaces between, give a result each.",
            when=typed,
        ),
        Choice(
            f"{key}.stress_is",
            "The curve's stresses are",
            "A range is twice an amplitude.",
            {"Amplitudes": "amplitude", "Ranges": "range"},
            when=typed,
        ),
        Number(
            f"{key}.endurance_limit",
            "Endurance limit",
            "No damage up to this stress; 0 for none.",
            when=typed,
        ),
        Switch(
            f"{key}.haibach",
            "Haibach's extension",
            "Goes on below the limit with exponent 2β − 1.",
            when=typed,
        ),
        Rows(
            f"{key}.knees",
            "Further slopes",
            "Cycles at a knee and the next exponent, a pair to a line.",
            when=typed,
        ),
        Choice(
            "material.eurocode_category",
            "Detail category",
            "The range in MPa at 2e6 cycles.",
            {str(c): c for c in EUROCODE_CATEGORIES},
            when=has("material.eurocode_category"),
        ),
        *tests,
        Choice(
            Binding(method, _write_correction),
            "Mean-stress correction",
            "A tensile mean shortens life.",
            corrections,
        ),
        Number(
            "material.mean_stress.strength",
            "Static strength",
            "Ultimate; yield for Soderberg; true fracture for SAE.",
            when=lambda d: method(d) in STRENGTH_OF,
        ),
        Number(
            "material.mean_stress.gamma",
            "Walker's γ",
            "From 0 to 1; at 1 the mean has no effect.",
            when=lambda d: method(d) == "walker",
        ),
        Switch(
            "material.mean_stress.compressive_credit",
            "Credit for compression",
            "Lets a compressive mean lengthen life.",
            when=lambda d: method(d) not in (None, "gerber"),
        ),
    ]
    return [page.form(*main), page.folded("How to read the tests", *reading)]


def _read_exponents(draft: Draft) -> str:
    given = read_key(draft, "material.curve.exponent") or []
    return " ".join(map(number_to_edit, given if isinstance(given, list) else [given]))


def _write_exponents(draft: Draft, text: str | None) -> None:
    given = [
        typed_number("S-N exponent β", word) for word in (text or "").replace(", ", " ").split()
    ]
    write_key(draft, "material.curve.exponent", given[0] if len(given) == 1 else given or None)


def _write_correction(draft: Draft, method: str | None) -> None:
    """Goodman and Gerber share their strength. Any other change must ask for it anew."""
    before = read_key(draft, "material.mean_stress") or {}
    table = method and {"method": method}
    if (
        table
        and method in STRENGTH_OF
        and STRENGTH_OF[method] == STRENGTH_OF.get(before.get("method", ""))
    ):
        table |= {key: before[key] for key in ("strength",) if key in before}
    write_key(draft, "material.mean_stress", table)
