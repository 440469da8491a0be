"""The assessment's uncertainties and hot spots, which appear as the user adds them."""

from dataclasses import asdict
from typing import Any

from fatiguekit import limits
from fatiguekit.material.design_curves import AASHTO, EUROCODE
from fatiguekit.reliability.structure.sources import JCSS, JCSS_SCATTER_LOG10
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Action, has
from fatiguekit.ui.controls import Control, File, Slider
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.uncertainties import uncertainties
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableColumn, TableEditor

_SPOT_COLUMNS = [
    TableColumn("name", "Hot spot", "Any name.", numeric=False, fresh=""),
    TableColumn(
        "factor",
        "Stress factor",
        "Its stress divided by the nominal stress of the load.",
        fresh="1",
    ),
    TableColumn("count", "Count", "The number of identical members.", whole=True, fresh="1"),
]


def buttons() -> list[Control]:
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


def tables(page: StudyPage) -> list[Any]:
    def remove_the_file(draft: Draft) -> None:
        del draft["hot_spot_table"]

    def read_from(draft: Draft, name: str) -> None:
        draft["hot_spots"] = []
        write_key(draft, "hot_spot_table.file", name)

    named = uncertainties(
        "Each is a factor: the true value divided by the computed one. A factor on stress acts "
        "before the S-N curve is applied."
    )
    named.when = lambda draft: draft.get("uncertainties")
    first = Slider(
        "uncertainties.0.cv",
        "CV of the first uncertainty",
        "The one in row 1.",
        0,
        0.6,
        0.01,
        when=named.when,
    )
    spots = TableEditor(
        "hot_spots",
        "Hot spots",
        "The structure fails when any hot spot fails.",
        _SPOT_COLUMNS,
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
    """Tests, and a code that has one, keep their own scatter."""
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
