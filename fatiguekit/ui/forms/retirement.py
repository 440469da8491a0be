"""The retirement page's controls."""

import math
from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies.retirement.compute import RetirementOutcome
from fatiguekit.ui import marks
from fatiguekit.ui.controls import Control, Number, Select, Slider, Switch, TextInput, stress
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableColumn, TableEditor
from fatiguekit.ui.uploads import forget_file, reading_options, upload
from fatiguekit.units import stress_factor


def spectrum(page: StudyPage) -> Control:
    def shown_rows(draft: Draft) -> Any:
        if "file" not in draft["usage"]:
            return draft["usage"].get("conditions")
        is_read = page.has_a_result and page.error is None
        return page.result.outcome_of(RetirementOutcome).conditions if is_read else []

    def typed_rows(draft: Draft, rows: object) -> None:
        """An edit makes the table the study's own, in place of any file that it came from."""
        forget_file(draft, "usage")
        draft["usage"]["conditions"] = rows

    table = TableEditor(
        Binding(shown_rows, typed_rows, "usage.conditions"),
        "Usage spectrum",
        "A row for each condition, with loads as amplitudes in the study's unit. For a Weibull "
        "load fill in a peak or a characteristic value; for a normal one, a mean and a standard "
        "deviation. Hours flown give the remaining life.",
        [
            TableColumn("name", "Condition", "Any name.", numeric=False, fresh=""),
            TableColumn("share", "Share", "Its fraction of all cycles. They sum to 1.", fresh="0"),
            TableColumn("peak", "Weibull peak (95 %)", "95 % of its amplitudes are below this."),
            TableColumn(
                "characteristic",
                "Weibull characteristic value",
                "63 % of its amplitudes are below this.",
            ),
            TableColumn(
                "slope",
                "Weibull shape k",
                "Also called the Weibull slope. If empty, it is the shape given above.",
            ),
            TableColumn("minimum", "Weibull minimum", "The least amplitude. Left empty, it is 0."),
            TableColumn("mean", "Normal mean", "The mean amplitude."),
            TableColumn(
                "deviation", "Normal standard deviation", "The amplitudes' standard deviation."
            ),
            TableColumn(
                "flown_hours", "Hours flown", "Recorded so far in this condition.", fresh=""
            ),
        ],
        most=limits.CONDITIONS,
        unit=lambda draft: f"loads in {draft.get('unit')}",
    )
    return table


def fleet() -> Control:
    table = TableEditor(
        "fleet",
        "Groups of the fleet",
        "Add two or more rows if some aircraft have more severe usage than others. Their shares "
        "sum to 1.",
        [
            TableColumn(
                "share", "Share of the fleet", "Its fraction of the aircraft.", fresh="0.5"
            ),
            TableColumn("load_scale", "Load scale", "Multiplies this group's loads.", fresh="1"),
        ],
        fewest=0,
        most=limits.FLEET_GROUPS,
        when=lambda draft: not any("shares" in group for group in draft["fleet"]),
    )
    return table


def sliders() -> list[Control]:
    def set_nines(draft: Draft, nines: float) -> None:
        if not 0 < nines <= 15:
            raise InputError("Nines of reliability must be above 0, and at most 15.")
        draft["reliability"] = 1 - 10**-nines

    nines = Binding(lambda draft: -math.log10(1 - draft["reliability"]), set_nines)
    return [
        Slider(
            "endurance_limit.cv",
            "Strength CV",
            "The scatter of the endurance limit from part to part, over its mean.",
            0.01,
            0.2,
            0.005,
        ),
        Slider("load_scale", "Load scale", "Multiplies every load of the spectrum.", 0.3, 2, 0.01),
        Slider(
            nines,
            "Nines of reliability",
            "Six nines is a reliability of 0.999999: one part in a million fails.",
            1,
            9,
            0.1,
        ),
        Slider(
            "critical_parts",
            "Critical parts",
            "How many parts share the system's failure rate.",
            1,
            10_000,
            0.05,
            log=True,
            whole=True,
        ),
        Select(
            "endurance_limit.distribution",
            "Distribution of strength",
            "Its lower tail governs the life.",
            {"Normal": "normal", "Weibull": "weibull", "Log-normal": "lognormal"},
        ),
        Number(
            "endurance_limit.mean", "Mean endurance limit", "In the unit of the loads.", unit=stress
        ),
        Number(
            "system_rate",
            "System failure rate (1/h)",
            "The rate allowed for all critical parts together.",
        ),
        Number(
            "service_hours",
            "Hours of service",
            "Optional: gives the probability of failure by then.",
        ),
    ]


def curve() -> list[Control]:
    return [
        Number("curve.coefficient", "Coefficient K (cycles)", "In 1/N = (S/E − α)^β / K."),
        Number("curve.exponent", "S-N exponent β", "Any number above 0, up to 12."),
        Number("curve.threshold", "Threshold α", "Loads below α times the limit E do no damage."),
        TextInput(
            "unit", "Unit of load", "Names the unit. Only an uploaded file is converted to it."
        ),
    ]


def usage(page: StudyPage) -> list[Any]:
    return [
        page.form(
            upload("usage", "Upload a spectrum", "A table like the one below.", ["conditions"]),
            Number("usage.cycles_per_hour", "Cycles an hour", "Turns cycles into hours."),
            Number("usage.slope", "Weibull shape k", "For rows that have none of their own."),
            Number(
                "usage_concentration",
                "Usage concentration",
                "Each aircraft gets its own shares: 10 is a wide spread and 1000 a narrow one.",
                when=lambda draft: not draft["fleet"] or "usage_concentration" in draft,
            ),
            Switch("usage.normalise", "Shares are weights", "Divides them by their sum."),
        ),
        page.reading("How to read the file", *reading_options("usage", {})),
    ]


def own_start(page: StudyPage, draft: Draft) -> None:
    """The example is in psi. While all its stresses are untouched, they become MPa."""
    limit, rows = draft["endurance_limit"], draft["usage"].get("conditions", ())
    if not (page.marks.has(draft, "unit") and page.marks.has(draft, "endurance_limit.mean")):
        return
    bare = page.marks.bare(draft)["usage"].get("conditions", ())
    if any(row.keys() - {"share", "name", "minimum"} for row in bare):
        return
    factor, before = stress_factor(draft["unit"], "MPa") or 1.0, marks.pairs(draft)
    draft["unit"], limit["mean"] = "MPa", float(f"{limit['mean'] * factor:.4g}")
    for row in rows:
        row["peak"] = float(f"{row['peak'] * factor:.4g}")
    page.marks.offered(marks.pairs(draft) - before)
