"""The assessment's load cases. The load's controls edit one case at a time.

With cases, the draft holds the one on show apart: its load where a lone load would be, its other
keys under "case", and its place in the list under "shown". Each case's "scope" is a name that
outlasts its renaming and the removal of others, for what its choices set aside.
"""

import copy
import glob
import re
import secrets
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import PureWindowsPath
from typing import Any

from fatiguekit.messages import Notice
from fatiguekit.studies.assessment.cases import FORMS, CaseSection
from fatiguekit.studies.keys import KeyInfo, keys_of
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Action, has, one_of, or_zero
from fatiguekit.ui.controls import Control, ControlOptions, Files, Number, Select, TextInput
from fatiguekit.ui.draft import Binding, Draft, read_key
from fatiguekit.ui.forms.assessment.handover import take_a_fit
from fatiguekit.ui.forms.load import LoadControls
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Element

_CASE_LIST = "Load case"
_AT_THE_TOP = (*FORMS, "scope")
_WEIGHTS: dict[str, dict[str, Any]] = {
    "A share of the service": {"case.share": 0.5},
    "A bin of wind speed": {"case.wind_m_s": [3.0, 25.0]},
    "A number of events": {"case.occurrences": 1.0, "case.duration_s": None},
    "A share from a table": {},
}


class AssessmentPage(StudyPage):
    """The assessment page, whose draft holds the case on show apart from the others."""

    def __init__(self) -> None:
        super().__init__("assessment", ["offshore-weld", "wind-turbine", "lukens"])

    def draft_of(self, data: Draft) -> Draft:
        draft = data
        if not has_a_record(draft):  # it is then on for the first record that the user brings
            draft["structure"]["record_uncertainty"] = True
        for index, case in enumerate(draft.get("cases", ())):
            case["scope"] = f"{index} "
        if "cases" in draft:
            _show(draft, draft.pop("shown", 0))
        return draft

    def data_of(self, draft: Draft) -> Draft:
        data = super().data_of({key: item for key, item in draft.items() if key != "pinned"})
        if "cases" in data:
            _put_back(data)
            if not any("wind_m_s" in case for case in data["cases"]):
                data.pop("wind", None)
            if not _uses_the_table(draft):
                data.pop("share_table", None)
        for each in (data, *data.get("cases", ())):
            each.pop("scope", None)
        if "annual_risk" in data["structure"]:
            data["structure"].pop("risk", None)
        if not has_a_record(data):
            data["structure"]["record_uncertainty"] = False
        return data

    def draft_key(self, path: str) -> str:
        """The draft's key, by which the key of any case maps to that of the case on show."""
        if found := re.fullmatch(r"cases\.\d+\.((\w+).*)", path):
            return found[1] if found[2] in FORMS else f"case.{found[1]}"
        return path

    def key_info(self, key: str) -> KeyInfo:
        return super().key_info(re.sub(r"^case\.", "cases.0.", key))

    def editable_keys(self) -> Iterator[tuple[str, KeyInfo]]:
        yield from super().editable_keys()
        of_a_case = keys_of(CaseSection).items()
        yield from ((f"case.{name}", info) for name, info in of_a_case if name not in FORMS)

    def is_on_show(self, path: str) -> bool:
        case = re.match(r"cases\.(\d+)", path)
        return case is None or int(case[1]) == self.draft.get("shown")

    def place_of(self, notice: Notice) -> Control | None:
        """The control for an error; the list of cases if its case is not on show."""
        if not self.is_on_show(notice.key):
            return next(each for each in self.controls if each.label == _CASE_LIST)
        return super().place_of(notice)

    def take_in(self, sent: dict[str, Any]) -> None:
        if "is_own" in sent:
            return self.replies.append(self.start_my_own())
        self.change(lambda draft: take_a_fit(draft, sent, self.marks))
        self.replies.append(
            {"focus": "The S-N curve is" if "tests" in sent else "The critical damage is"}
        )


def has_a_record(draft: Draft) -> bool:
    return any(
        "history" in each or read_key(each, "spectrum.method") == "rainflow"
        for each in (draft, *draft.get("cases", ()))
    )


def _show(draft: Draft, index: int) -> None:
    """Take a case out of the list, to where the controls edit it."""
    case, draft["cases"][index] = draft["cases"][index], {}
    draft.update({key: case.pop(key) for key in _AT_THE_TOP if key in case}, case=case, shown=index)


def _put_back(draft: Draft) -> None:
    """Return the case on show to its place in the list."""
    load = {key: draft.pop(key) for key in _AT_THE_TOP if key in draft}
    draft["cases"][draft.pop("shown")] = draft.pop("case") | load


def _all_cases(draft: Draft) -> list[Draft]:
    return [
        draft["case"] if i == draft["shown"] else c for i, c in enumerate(draft.get("cases", ()))
    ]


def _uses_the_table(draft: Draft) -> bool:
    return any(not {"share", "wind_m_s", "occurrences"} & set(case) for case in _all_cases(draft))


def _add(draft: Draft) -> None:
    """Add a case that is a copy of the load on show, and has no share of the time yet."""
    if "cases" not in draft:
        draft.update(cases=[{}], case={"name": "Case 1", "share": 1.0}, shown=0)
    load = {form: copy.deepcopy(draft[form]) for form in FORMS if form in draft}
    _put_back(draft)
    names = {case.get("name") for case in draft["cases"]}
    name = next(
        f"Case {n}" for n in range(len(names) + 1, 2 * len(names) + 3) if f"Case {n}" not in names
    )
    draft["cases"].append({"name": name, "share": 0.0, "scope": secrets.token_hex(8), **load})
    _show(draft, len(draft["cases"]) - 1)


def _remove(draft: Draft) -> None:
    """Remove the case on show. The last one stays, as the one load of the whole service."""
    if len(draft["cases"]) == 1:
        for key in ("cases", "case", "shown", "wind", "share_table"):
            draft.pop(key, None)
        return
    index = draft["shown"]
    _put_back(draft)
    del draft["cases"][index]
    _show(draft, max(index - 1, 0))


def _switch_to(draft: Draft, index: int) -> None:
    _put_back(draft)
    _show(draft, index)


def _name_by_pattern(draft: Draft, names: list[str]) -> None:
    """Name the uploaded files by a pattern, unless the typed one matches them already."""
    table = next(draft[form] for form in FORMS if form in draft)
    if not all(fnmatchcase(name, PureWindowsPath(table.get("file", "")).name) for name in names):
        start = _common_start(names)
        end = _common_start([name.removeprefix(start)[::-1] for name in names])[::-1]
        table["file"] = names[0] if len(names) == 1 else f"{glob.escape(start)}*{glob.escape(end)}"


def _common_start(texts: list[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in alike)


def _changes_the_case(control: Control) -> Control:
    """Mark a control as one after which the load's fields stand for another case."""
    control.reuses_fields = True
    return control


def controls(page: StudyPage) -> list[Element]:
    """Step 1 of the page: the case on show, and its load."""
    programme = {"lowest": 20, "highest": 140, "decay": 0.04, "steps": 5000}
    of_the_case = page.form(*_case_controls(page))
    shares = uploads.reading_fields(page, "share_table", "name_column", "share_column")
    add = Action(_add, "Add a load case", "For a service of several loads, or with events.")
    load = LoadControls(page, programme=programme, spectrum={}, more=[_changes_the_case(add)])
    return [
        of_the_case,
        page.reading("How to read the shares", *shares),
        load.form,
        load.table,
        load.reading,
    ]


def _case_controls(page: StudyPage) -> list[Control]:
    def list_the_cases(draft: Draft) -> bool:
        which.choices = {
            f"{i + 1}. {case.get('name', '')}": i for i, case in enumerate(_all_cases(draft))
        }
        return "cases" in draft

    def is_steady_event(draft: Draft) -> bool:
        return has("case.occurrences")(draft) and ("spectrum" in draft or "weibull" in draft)

    def weigh(draft: Draft, name: str) -> None:
        weights.write(draft, name)
        if name == "A bin of wind speed":
            draft.setdefault("wind", {"mean_m_s": 8.5, "shape": 2.0})

    weights = one_of(_WEIGHTS)
    shown = Binding(lambda draft: draft["shown"], _switch_to)
    which = Select(
        shown,
        _CASE_LIST,
        "The fields and uploads below are this case's.",
        {"": 0},
        when=list_the_cases,
    )
    many, windy = has("cases"), has("case.wind_m_s")
    of_records: ControlOptions = {"when": lambda draft: many(draft) and "history" in draft}
    return [
        _changes_the_case(which),
        page.field("case.name"),
        Select(
            weights._replace(write=weigh),
            "Its duration is given as",
            "Any time that the shares do not cover is unloaded.",
            {name: name for name in _WEIGHTS},
            when=many,
        ),
        page.field("case.share", binding=or_zero("case.share"), when=has("case.share")),
        Number(
            or_zero("case.wind_m_s.0"),
            "Wind from",
            "The bin's lowest speed.",
            when=windy,
            unit="m/s",
        ),
        Number(
            or_zero("case.wind_m_s.1"),
            "Wind up to",
            "The bin's highest speed.",
            when=windy,
            unit="m/s",
        ),
        *page.fields("wind", "mean_m_s", "shape", when=windy),
        page.field(
            "case.occurrences", binding=or_zero("case.occurrences"), when=has("case.occurrences")
        ),
        page.field(
            "case.duration_s", when=lambda d: is_steady_event(d) or has("case.duration_s")(d)
        ),
        uploads.upload(
            "share_table",
            "Upload the shares",
            "A table of case names and shares.",
            when=_uses_the_table,
        ),
        uploads.column_question(page, "share_table"),
        Files(
            Binding(lambda _: None, _name_by_pattern),
            "Upload many records",
            "They split this case's time by their lengths.",
            **of_records,
        ),
        TextInput(
            "history.file",
            "File, or pattern",
            "Such as run_*.csv, among the uploads.",
            **of_records,
        ),
        _changes_the_case(
            Action(_remove, "Remove this case", "The last one stays, as the only load.", when=many)
        ),
    ]
