"""Step 2 of the assessment page: the S-N curve and the mean stress."""

from typing import Any

from fatiguekit.material.curve import EUROCODE_CATEGORIES
from fatiguekit.material.design_curves import CATEGORIES, DNV, EUROCODE
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import NumberPairs, alternatives, has
from fatiguekit.ui.controls import Control, Select
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Element

_CURVE, _DESIGN, _MEAN = "material.curve", "material.design_curve", "material.mean_stress"


def controls(page: StudyPage) -> list[Element]:
    """The material's form, and the options for reading its tests."""
    scatter = {"material.scatter_log10": None, "material.deviations_below_mean": None}
    sources: dict[str, dict[str, Any]] = {
        "Typed in": {_CURVE: read_key(page.draft, _CURVE), **scatter},
        "From a design code": {
            _DESIGN: {"code": DNV, "category": "D", "environment": "air"},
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
    page.leave_out("material.tests.confidence")
    scatters, is_fitted = has("material.scatter_log10"), has("material.tests")
    knees, category = page.key_info(f"{_CURVE}.knees").declared, "material.eurocode_category"
    main = [
        alternatives("The S-N curve is", "Life and damage use this one curve.", sources),
        *page.fields(_CURVE, "coefficient", "reference_cycles"),
        page.field(
            f"{_CURVE}.exponent",
            binding=Binding.to(f"{_CURVE}.exponent")._replace(write=_write_exponents),
        ),
        *page.fields(_CURVE, "stress_is", "endurance_limit", "haibach"),
        NumberPairs(
            f"{_CURVE}.knees", knees.label, f"{knees.help} One to a line.", when=has(_CURVE)
        ),
        page.field(category, choices={c: str(c) for c in EUROCODE_CATEGORIES}, when=has(category)),
        *_design_curve(page),
        *tests,
        page.field("material.fit_uncertainty", when=is_fitted),
        page.field("material.scatter_log10", when=lambda d: not is_fitted(d) or scatters(d)),
        page.field(
            "material.deviations_below_mean",
            when=lambda d: scatters(d) or has("material.deviations_below_mean")(d),
        ),
        *_mean_stress(page),
    ]
    return [page.form(*main), page.reading("How to read the tests", *reading)]


def _design_curve(page: StudyPage) -> list[Control]:
    inactive: dict[str, Draft] = {}

    def choose(draft: Draft, code: str) -> None:
        """Change the code. One that is left comes back with its category and its options."""
        material, first = draft["material"], "71" if code == EUROCODE else "D"
        left = {k: material.pop(k) for k in ("design_curve", "thickness_mm") if k in material}
        inactive[left["design_curve"]["code"]] = {"material": left}
        fresh = {"design_curve": {"code": code, "category": first, "environment": "air"}}
        material |= inactive.pop(code, {"material": fresh})["material"]

    def list_categories(draft: Draft) -> bool:
        assert isinstance(category, Select)
        names = CATEGORIES.get(read_key(draft, f"{_DESIGN}.code"), ())
        category.choices = {name: name for name in names}
        return has(_DESIGN)(draft)

    def is_dnv(draft: Draft) -> bool:
        return "DNV" in str(read_key(draft, f"{_DESIGN}.code")).upper()

    key = f"{_DESIGN}.category"
    as_text = Binding.to(key)._replace(read=lambda draft: str(read_key(draft, key)))
    category = page.field(key, binding=as_text, choices={"D": "D"}, when=list_categories)
    codes = Binding.to(f"{_DESIGN}.code")._replace(write=choose, inactive_values=inactive)
    code = page.field(f"{_DESIGN}.code", binding=codes, choices={name: name for name in CATEGORIES})
    code.is_a_value = False
    of_dnv = "design_curve.environment", "thickness_mm", "design_curve.edition"
    return [code, category, *page.fields("material", *of_dnv, when=is_dnv)]


def _mean_stress(page: StudyPage) -> list[Control]:
    def method(draft: Draft) -> Any:
        return read_key(draft, f"{_MEAN}.method")

    choices = {None: "None", **page.key_info(f"{_MEAN}.method").choices}
    binding = Binding(method, _write_correction)
    choice = page.field(f"{_MEAN}.method", binding=binding, choices=choices, when=has("material"))
    choice.is_a_value = False
    return [
        choice,
        page.field(f"{_MEAN}.strength", when=lambda d: method(d) in STRENGTH_OF),
        page.field(f"{_MEAN}.unit", when=has(f"{_MEAN}.unit")),
        page.field(f"{_MEAN}.gamma", when=lambda d: method(d) == "walker"),
        page.field(f"{_MEAN}.compressive_credit", when=lambda d: method(d) not in (None, "gerber")),
    ]


def _write_exponents(draft: Draft, given: list[float] | None) -> None:
    write_key(draft, f"{_CURVE}.exponent", given[0] if given and not given[1:] else given)


def _write_correction(draft: Draft, method: str | None) -> None:
    """Change the correction. Its strength stays only if it is the same kind of strength."""
    before = read_key(draft, _MEAN) or {}
    table = {"method": method} if method else None
    if (
        table
        and method in STRENGTH_OF
        and STRENGTH_OF[method] == STRENGTH_OF.get(before.get("method", ""))
    ):
        table |= {key: before[key] for key in ("strength", "unit") if key in before}
    write_key(draft, _MEAN, table)
