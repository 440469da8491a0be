"""Step 3 of the assessment page: the service, the critical damage, uncertainties and hot spots."""

from dataclasses import asdict
from typing import Any

from fatiguekit import limits
from fatiguekit.material.design_curves import AASHTO, EUROCODE
from fatiguekit.reliability.structure.sources import JCSS, JCSS_SCATTER_LOG10
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Action, alternatives, has, or_zero
from fatiguekit.ui.controls import Control, File
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.assessment.cases import has_a_record
from fatiguekit.ui.forms.uncertainties import uncertainties_table
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Element

_TARGETS: dict[str, dict[str, Any]] = {
    "The whole service": {},
    "Every year": {"structure.annual_risk": 1e-4},
}
_CRITICAL_DAMAGES: dict[str, dict[str, Any]] = {
    "A mean and a CV": {"critical.mean": 1.0, "critical.cv": 0.65, "critical.minimum": 0.0},
    "A median and a CV": {"critical.median": 1.0, "critical.cv": 0.3},
    "A Weibull scale and shape": {
        "critical.scale": 0.9791,
        "critical.shape": 1.3289,
        "critical.minimum": 0.0,
    },
    "Fitted to Miner sums": {
        "critical.sample": {"file": "", "method": "likelihood", "parameters": 2}
    },
    "The scatter of the S-N tests": {"critical.from_tests": True},
}


def controls(page: StudyPage) -> list[Element]:
    """The structure's form, its two tables, and its folded options."""

    def chosen(key: str) -> Control:
        return page.field(key, binding=or_zero(key), when=has(key))

    by_mean, by_median, by_scale = (
        has("critical.mean"),
        has("critical.median"),
        has("critical.scale"),
    )
    sample, reading = uploads.sample_controls(page, "critical.sample", "Upload Miner sums")
    page.leave_out("critical.from_tests")
    main = page.form(
        *page.fields("structure", "service", "service_unit", "members"),
        alternatives(
            "The target is for", "Offshore and wind codes set one for every year.", _TARGETS
        ),
        page.field("structure.risk", when=lambda draft: not has("structure.annual_risk")(draft)),
        chosen("structure.annual_risk"),
        page.slider("structure.damage_cv"),
        page.field("structure.record_uncertainty", when=has_a_record),
        alternatives(
            "The critical damage is",
            "The Miner sum at failure. Take it from one source, so that no scatter counts twice.",
            _CRITICAL_DAMAGES,
        ),
        chosen("critical.mean"),
        chosen("critical.median"),
        page.slider("critical.cv", when=lambda d: by_mean(d) or by_median(d)),
        chosen("critical.scale"),
        page.field("critical.shape", when=by_scale),
        page.field("critical.minimum", when=lambda d: by_mean(d) or by_scale(d)),
        *sample,
        *_buttons(),
    )
    tables = _tables(page)
    seldom = page.fields("structure", "survived", "equivalent_cycles", "crandall_damping_ratio")
    return [
        main,
        *tables,
        page.folded("Life already survived, and other options", *seldom),
        page.reading("How to read the Miner sums", *reading),
        page.reading(
            "How to read the hot spots",
            *uploads.reading_fields(
                page, "hot_spot_table", "name_column", "factor_column", "count_column"
            ),
        ),
    ]


def _buttons() -> list[Control]:
    """The buttons that add uncertainties and hot spots, whose tables then appear."""

    def add_a_source(draft: Draft) -> None:
        draft["uncertainties"] = [
            {"name": "Stress analysis", "acts_on": "stress", "cv": 0.1, "median": 1.0}
        ]

    def add_a_spot(draft: Draft) -> None:
        draft["hot_spots"] = [{"name": "Hot spot 1", "factor": 1.0, "count": 1}]

    return [
        Action(
            add_a_source,
            "Add an uncertainty",
            "A named factor on the stress or on the life.",
            when=lambda draft: not draft.get("uncertainties"),
        ),
        Action(_use_jcss, "Use JCSS's defaults", "Replaces the uncertainties and both CVs."),
        Action(
            add_a_spot,
            "Add hot spots",
            "Places with stress factors of their own.",
            when=lambda draft: not _has_spots(draft),
        ),
    ]


def _tables(page: StudyPage) -> list[Element]:
    def remove_the_file(draft: Draft) -> None:
        del draft["hot_spot_table"]

    def read_from(draft: Draft, name: str) -> None:
        draft["hot_spots"] = []
        write_key(draft, "hot_spot_table.file", name)

    named = uncertainties_table(page)
    named.when = lambda draft: draft.get("uncertainties")
    first = page.slider(
        "uncertainties.0.cv", label="CV of the first uncertainty", help="The one in row 1."
    )
    spots = page.rows(
        "hot_spots",
        fresh={"name": "", "factor": "1", "count": "1"},
        fewest=0,
        most=limits.TYPED_BLOCKS,
        when=lambda draft: 0 < len(draft.get("hot_spots", ())) <= limits.TYPED_BLOCKS,
    )
    from_a_file = [
        File(
            Binding.to("hot_spot_table.file")._replace(write=read_from),
            "Upload hot spots",
            "A table of names, stress factors and counts.",
            when=_has_spots,
        ),
        uploads.column_question(page, "hot_spot_table"),
        Action(
            remove_the_file,
            "Remove the hot spots",
            "Removes those read from the file.",
            when=has("hot_spot_table"),
        ),
    ]
    return [page.control(named), page.control(spots), page.form(first, *from_a_file)]


def _has_spots(draft: Draft) -> bool:
    return bool(draft.get("hot_spots") or draft.get("hot_spot_table"))


def _use_jcss(draft: Draft) -> None:
    """Put in JCSS's uncertainties. Tests, and a code that has one, keep their own scatter."""
    *on_stress, miner = ({k: v for k, v in asdict(each).items() if v is not None} for each in JCSS)
    draft["uncertainties"], draft["structure"]["damage_cv"] = on_stress, 0.0
    material = draft["material"]
    if "tests" in material:
        draft["uncertainties"].append(miner)
        draft["critical"] = {"from_tests": True}
        return
    draft["critical"] = {"mean": miner["mean"], "cv": miner["cv"]}
    if read_key(material, "design_curve.code") in (None, EUROCODE, AASHTO):
        material.setdefault("scatter_log10", JCSS_SCATTER_LOG10)
