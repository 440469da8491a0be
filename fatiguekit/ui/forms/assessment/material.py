"""Step 2 of the assessment page: the S-N curve and the mean stress."""

from typing import Any

from fatiguekit.material.curve import EUROCODE_CATEGORIES
from fatiguekit.material.design_curves import CATEGORIES, DNV, ENVIRONMENTS, EUROCODE
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Rows, alternatives, has, named
from fatiguekit.ui.controls import (
    Control,
    Number,
    Select,
    Switch,
    TextInput,
    number_to_edit,
    stress,
    typed_number,
)
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage


def controls(page: StudyPage) -> list[Any]:
    key = "material.curve"
    typed, scatters = has(key), has("material.scatter_log10")
    scatter = {"material.scatter_log10": None, "material.deviations_below_mean": None}
    sources: dict[str, dict[str, Any]] = {
        "Typed in": {key: read_key(page.draft, key), **scatter},
        "From a design code": {
            "material.design_curve": {"code": DNV, "category": "D", "environment": "air"},
            "material.thickness_mm": None,
            **scatter,
        },
        "A Eurocode 3 detail": {"material.eurocode_category": 71, **scatter},
        "Fitted to tests": {
            "material.tests": {"file": "", "model": "line", "distribution": "lognormal"},
            "material.fit_uncertainty": True,
            **scatter,
        },
    }
    tests, reading = uploads.tests_controls(page, "material.tests")
    corrections = {
        "None": None,
        **named("goodman", "soderberg", "gerber", "walker"),
        "Morrow": "morrow",
        "SAE, which is Morrow's": "sae",
        "Smith-Watson-Topper": "smith-watson-topper",
    }

    def method(draft: Draft) -> Any:
        return read_key(draft, "material.mean_stress.method")

    main = [
        alternatives("The S-N curve is", "Life and damage use this one curve.", sources),
        Number(
            f"{key}.coefficient",
            "Fatigue strength",
            "The stress at the reference life.",
            when=typed,
            unit=stress,
        ),
        Number(
            f"{key}.reference_cycles",
            "Reference life (cycles)",
            "With 1, the strength is Basquin's coefficient.",
            when=typed,
        ),
        TextInput(
            Binding(_read_exponents, _write_exponents, f"{key}.exponent"),
            "S-N exponent β",
            "The codes' m. Separate several by spaces to compare them.",
            when=typed,
        ),
        Select(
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
            unit=stress,
        ),
        Switch(
            f"{key}.haibach",
            "Haibach's extension",
            "Continues the curve below the endurance limit with exponent 2β − 1.",
            when=typed,
        ),
        Rows(
            f"{key}.knees",
            "Further slopes",
            "Cycles at a knee and the next exponent, a pair to a line.",
            when=typed,
        ),
        Select(
            "material.eurocode_category",
            "Detail category",
            "The range in MPa at 2e6 cycles.",
            {str(c): c for c in EUROCODE_CATEGORIES},
            when=has("material.eurocode_category"),
        ),
        *_design_curve(),
        *tests,
        Switch(
            "material.fit_uncertainty",
            "Uncertainty of the fit",
            "Includes the statistical uncertainty of the curve and its scatter.",
            when=has("material.tests"),
        ),
        Number(
            "material.scatter_log10",
            "Scatter of log10 N",
            "Its standard deviation. If empty, the code's value is used, or none.",
            when=lambda d: not has("material.tests")(d) or scatters(d),
        ),
        Number(
            "material.deviations_below_mean",
            "Deviations below the mean",
            "In standard deviations of log10 N. If empty, the code's value is used, or 0.",
            when=lambda d: scatters(d) or has("material.deviations_below_mean")(d),
        ),
        Select(
            Binding(method, _write_correction),
            "Mean-stress correction",
            "A tensile mean shortens life.",
            corrections,
        ),
        Number(
            "material.mean_stress.strength",
            "Static strength",
            "Ultimate; yield for Soderberg; true fracture for Morrow.",
            when=lambda d: method(d) in STRENGTH_OF,
            unit=stress,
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
    return [page.form(*main), page.reading("How to read the tests", *reading)]


def _design_curve() -> list[Control]:
    key, shown = "material.design_curve", has("material.design_curve")
    aside: dict[str, Draft] = {}

    def choose(draft: Draft, code: str) -> None:
        """A code that is left comes back with its category, environment and thickness."""
        material, first = draft["material"], "71" if code == EUROCODE else "D"
        left = {k: material.pop(k) for k in ("design_curve", "thickness_mm") if k in material}
        aside[left["design_curve"]["code"]] = {"material": left}
        fresh = {"design_curve": {"code": code, "category": first, "environment": "air"}}
        material |= aside.pop(code, {"material": fresh})["material"]

    def list_categories(draft: Draft) -> bool:
        category.choices = {
            name: name for name in CATEGORIES.get(read_key(draft, f"{key}.code"), ())
        }
        return shown(draft)

    def is_dnv(draft: Draft) -> bool:
        return "DNV" in str(read_key(draft, f"{key}.code")).upper()

    in_its_code = Binding(
        lambda draft: str(read_key(draft, f"{key}.category")),
        lambda draft, value: write_key(draft, f"{key}.category", value),
        f"{key}.category",
    )
    category = Select(
        in_its_code,
        "Category",
        "The detail's class in that code.",
        {"D": "D"},
        when=list_categories,
    )
    environments = {name.replace("-", " ").capitalize(): name for name in ENVIRONMENTS}
    return [
        Select(
            Binding(lambda draft: read_key(draft, f"{key}.code"), choose, aside=aside),
            "Code",
            "Its constants are from public transcriptions: check them.",
            {name: name for name in CATEGORIES},
            when=shown,
        ),
        category,
        Select(
            f"{key}.environment",
            "Environment",
            "Sea water shortens the life.",
            environments,
            when=is_dnv,
        ),
        Number(
            "material.thickness_mm",
            "Thickness (mm)",
            "The thickness correction applies above 25 mm.",
            when=is_dnv,
        ),
        Number(
            f"{key}.edition",
            "Edition",
            "From 2005 to 2016. If empty, 2016 is used.",
            whole=True,
            when=is_dnv,
        ),
    ]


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
