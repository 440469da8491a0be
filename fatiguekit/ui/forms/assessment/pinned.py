"""A result that is pinned, beside the next design. The draft holds it, so it survives a reload."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fatiguekit.display import FAMILY_NAME, ResultTable, number
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Line
from fatiguekit.plots.render import render
from fatiguekit.plots.theme import FAMILY_STYLE
from fatiguekit.studies.result import dotted_items
from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.studies.text import study_data
from fatiguekit.ui.messages import label_of
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Box, Button, Element, Html, Plot


class Pinned:
    """The `buttons`, the `table` of both designs, and the `plot` with both pairs of curves."""

    def __init__(self, page: StudyPage) -> None:
        self._page, self.table, self.plot = page, Html(result=True), Plot()
        self._unpin = Button("Clear the pin", lambda: self._set(None), edits=True)
        pin = Button(
            "Pin this result", lambda: self._set(self._now()), needs_a_result=True, edits=True
        )
        self.buttons: Element = Box("row", pin, self._unpin)
        page.on_result(self._refresh)

    def _now(self) -> dict[str, Any]:
        result, chart = self._page.result, self._page.charts["failure"]
        inputs = {k: v for k, v in study_data(result.study).items() if k not in HEADING_KEYS}
        curves = {name: chart.layers[name].columns() for name in FAMILY_STYLE}
        return {
            "facts": {fact.label: [fact.value, fact.remark] for fact in result.facts},
            "inputs": {key: _brief(value) for key, value in dotted_items(inputs)},
            "files": {file.name: file.sha256 for file in result.inputs},
            "axis": chart.x.label,
            "curves": {name: [c["x"].tolist(), c["y"].tolist()] for name, c in curves.items()},
        }

    def _set(self, pinned: dict[str, Any] | None) -> None:
        self._page.draft["pinned"] = pinned
        self._refresh()

    def _refresh(self) -> None:
        pinned, chart = self._page.draft.get("pinned"), self._page.charts["failure"]
        self._unpin.visible = bool(pinned)
        is_alike = pinned and pinned["axis"] == chart.x.label
        more = {}
        for name, style in FAMILY_STYLE.items():
            x, y = np.array(pinned["curves"][name] if pinned and is_alike else [[], []], float)
            label = f"{FAMILY_NAME[name]}, pinned"
            more[f"{name}_pinned"] = Line(x, y, label=label, style=style.but(alpha=0.4))
        self.plot.chart = render(replace(chart, layers={**more, **chart.layers}))
        rows = list(self._rows(pinned, self._now())) if pinned else []
        table = ResultTable("The pinned design and this one", ("", "Pinned", "Now"), rows)
        self.table.text = markup.table(table) if rows else ""

    def _rows(self, then: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[str, ...]]:
        """Every headline fact, and each input that differs."""
        for label in then["facts"] | now["facts"]:
            facts = (each["facts"].get(label, ("–", "")) for each in (then, now))
            yield label, *(value + f" ({remark})" * bool(remark) for value, remark in facts)
        for key in then["inputs"] | now["inputs"]:
            before, after = (each["inputs"].get(key, "–") for each in (then, now))
            if before != after:
                yield label_of(key, self._page), before, after
        for name in then["files"].keys() & now["files"].keys():
            if then["files"][name] != now["files"][name]:
                yield name, "an earlier file of this name", "the present one"


def _brief(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_brief, value[:12])) + f", … ({len(value)} values)" * (len(value) > 12)
    return ("on" if value else "off") if isinstance(value, bool) else number(value, 8)
