"""The retirement page's controls."""

import math
from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies.keys import find_key
from fatiguekit.studies.result import dotted_items
from fatiguekit.studies.retirement.compute import RetirementOutcome
from fatiguekit.studies.schema import STRESS
from fatiguekit.ui import marks
from fatiguekit.ui.controls import Control, Slider
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Element
from fatiguekit.ui.uploads import forget_file, reading_fields, upload
from fatiguekit.units import stress_factor


def sidebar(page: StudyPage) -> list[Element]:
    controls = [
        page.slider("endurance_limit.cv"),
        page.slider("load_scale"),
        _nines_slider(),
        page.slider("critical_parts"),
        *page.fields("endurance_limit", "distribution", "mean"),
        *page.fields("", "system_rate", "service_hours"),
    ]
    curve = *page.fields("curve", "coefficient", "exponent", "threshold"), page.field("unit")
    return [*map(page.control, controls), page.folded("S-N curve and unit", *curve)]


def _nines_slider() -> Control:
    """A slider that sets the reliability by its number of nines."""

    def write(draft: Draft, nines: float) -> None:
        if not 0 < nines <= 15:
            fault = "Nines of reliability must be above 0, and at most 15."
            raise InputError(fault, code="out-of-range", key="reliability")
        draft["reliability"] = 1 - 10**-nines

    nines = Binding(lambda d: -math.log10(1 - d["reliability"]), write, covers=("reliability",))
    meaning = "Six nines is a reliability of 0.999999: one part in a million fails."
    return Slider(nines, "Nines of reliability", meaning, 1, 9, 0.1)


def usage(page: StudyPage) -> list[Element]:
    """The spectrum, typed or uploaded, and how it varies over the fleet."""
    form = page.form(
        upload("usage", "Upload a spectrum", "A table like the one below.", ["conditions"]),
        *page.fields("usage", "cycles_per_hour", "slope"),
        page.field(
            "usage_concentration", when=lambda d: not d["fleet"] or "usage_concentration" in d
        ),
        page.field("usage.normalise"),
    )
    reading = page.reading("How to read the file", *reading_fields(page, "usage"))
    fleet = page.rows(
        "fleet",
        fresh={"share": "0.5", "load_scale": "1"},
        fewest=0,
        most=limits.FLEET_GROUPS,
        when=lambda draft: not any("shares" in group for group in draft["fleet"]),
    )
    return [form, reading, page.control(_conditions_table(page)), page.control(fleet)]


def _conditions_table(page: StudyPage) -> Control:
    """The editor of the conditions. It shows a file's rows too, and an edit replaces the file."""

    def read(draft: Draft) -> Any:
        if "file" not in draft["usage"]:
            return draft["usage"].get("conditions")
        is_read = page.has_a_result and page.error is None
        return page.result.outcome_of(RetirementOutcome).conditions if is_read else []

    def write(draft: Draft, rows: object) -> None:
        forget_file(draft, "usage")
        draft["usage"]["conditions"] = rows

    return page.rows(
        "usage.conditions",
        fresh={"name": "", "share": "0", "flown_hours": ""},
        binding=Binding(read, write),
        most=limits.CONDITIONS,
        unit=lambda draft: f"loads in {draft.get('unit')}",
    )


def convert_example_to_mpa(page: StudyPage, draft: Draft) -> None:
    """Turn the example's psi into MPa, unless the user has changed any of its stresses."""
    limit, rows = draft["endurance_limit"], draft["usage"].get("conditions", ())
    if not (page.marks.has(draft, "unit") and page.marks.has(draft, "endurance_limit.mean")):
        return
    own = (
        find_key(page.schema, key) for key, value in dotted_items(page.marks.bare(draft)) if value
    )
    if any(info and info.declared.unit == STRESS for info in own):
        return
    factor, before = stress_factor(draft["unit"], "MPa") or 1.0, marks.pairs(draft)
    draft["unit"], limit["mean"] = "MPa", float(f"{limit['mean'] * factor:.4g}")
    for row in rows:
        row["peak"] = float(f"{row['peak'] * factor:.4g}")
    page.marks.offered(marks.pairs(draft) - before)
