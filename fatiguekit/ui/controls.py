"""Controls that each edit one part of a page's study.

A page holds its study as plain data, the *draft*. A control is bound to a dotted key of it, such
as "structure.members", or to a pair of functions where one key is not enough.
"""

import math
from collections.abc import Callable, Mapping
from pathlib import PureWindowsPath
from typing import Any, NamedTuple, TypedDict, Unpack

import panel as pn
import panel_material_ui as pmui

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.plots import markup
from fatiguekit.plots.dress import plain_numbers
from fatiguekit.ui.frame import BUTTON
from fatiguekit.ui.live import html

Draft = dict[str, Any]
FULL_WIDTH: dict[str, Any] = {
    "sizing_mode": "stretch_width",
    "margin": (6, 0, 2, 0),
    "size": "small",
}
SLIDER: dict[str, Any] = {
    **FULL_WIDTH,
    "margin": (6, 0, -6, 0),
    "tooltips": False,
    "sx": {"& .MuiFormLabel-root": {"color": "text.primary", "fontSize": "15px"}},
}


class Binding(NamedTuple):
    read: Callable[[Draft], Any]
    write: Callable[[Draft, Any], None]


def read_key(draft: Draft, key: str) -> Any:
    """The value at a dotted key, or None. A number in the key indexes a list."""
    value: Any = draft
    for part in key.split("."):
        if isinstance(value, list):
            value = value[int(part)] if int(part) < len(value) else None
        else:
            value = value.get(part) if isinstance(value, dict) else None
    return value


def write_key(draft: Draft, key: str, value: Any) -> None:
    """Set the value at a dotted key; None removes it."""
    *tables, last = key.split(".")
    table: Any = draft
    for part in tables:
        table = table[int(part)] if isinstance(table, list) else table.setdefault(part, {})
    if isinstance(table, list):
        table[int(last)] = value
    elif value is None:
        table.pop(last, None)
    else:
        table[last] = value


class Options(TypedDict, total=False):
    when: Callable[[Draft], Any]
    """Whether the control is shown."""


class Control:
    """A widget, a sentence on what it means, and a place for a message about its input."""

    event = "value"

    def __init__(
        self, key: str | Binding, widget: Any, meaning: str, **options: Unpack[Options]
    ) -> None:
        if isinstance(key, str):
            name = key
            key = Binding(lambda d: read_key(d, name), lambda d, v: write_key(d, name, v))
        self.binding, self.widget, self.when = key, widget, options.get("when")
        self._meaning = markup.paragraph(meaning, quiet=True)
        self._text = html(self._meaning)
        self.view = pn.Column(widget, self._text, sizing_mode="stretch_width", margin=(0, 0, 4, 0))

    def value(self) -> Any:
        """The widget's state as the study holds it. May raise an InputError."""
        return self.widget.value

    def display(self, value: Any) -> None:
        self.widget.value = value

    def say(self, message: str) -> None:
        if (text := markup.notices([message], error=True) + self._meaning) != self._text.object:
            self._text.object = text

    def __panel__(self) -> Any:
        return self.view


def slider_format(*, log: bool, whole: bool) -> Any:
    """Shows a slider's value, in the browser. On a `log` one the position is log10 of it."""
    value = "10 ** tick" if log else "tick"
    rounded = (
        f"Math.round({value})" if whole else f"Number(({value}).toPrecision({3 if log else 4}))"
    )
    return plain_numbers(rounded)


class Slider(Control):
    """Redraws while it is dragged. A study's value outside its range widens the range.

    On a `log` slider `step` is in decades.
    """

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        start: float,
        end: float,
        step: float,
        *,
        log: bool = False,
        whole: bool = False,
        **options: Unpack[Options],
    ) -> None:
        self.log, self.whole, self.ends = log, whole, (start, end)
        text = slider_format(log=log, whole=whole)
        widget = pmui.FloatSlider(label=label, step=step, format=text, **SLIDER)
        super().__init__(key, widget, meaning, **options)
        self.display(start)

    def value(self) -> float:
        position = min(max(self.widget.value, self.widget.start), self.widget.end)
        value = 10**position if self.log else position
        return round(value) if self.whole else float(f"{value:.{3 if self.log else 10}g}")

    def display(self, value: float | None) -> None:
        if value is not None and (value > 0 or not self.log):
            span = min(self.ends[0], value), max(self.ends[1], value), value
            start, end, position = map(math.log10, span) if self.log else span
            self.widget.param.update(start=start, end=end, value=position)

    def rescale(self, label: str, ends: tuple[float, float]) -> None:
        self.widget.label = label
        if ends != self.ends:
            self.ends = ends
            self.display(10**self.widget.value if self.log else self.widget.value)


class Number(Control):
    """A typed number, such as 2.5e7. Left empty, the key is left out."""

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        *,
        whole: bool = False,
        **options: Unpack[Options],
    ) -> None:
        self.whole = whole
        super().__init__(key, pmui.TextInput(label=label, **FULL_WIDTH), meaning, **options)

    def value(self) -> float | None:
        text = self.widget.value.strip()
        value = typed_number(self.widget.label, text) if text else None
        return int(value) if self.whole and value is not None and value.is_integer() else value

    def display(self, value: float | None) -> None:
        self.widget.value = "" if value is None else number_to_edit(value)


def typed_number(label: str, text: str) -> float:
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        raise InputError(
            f"{label}: {text[:40]!r} is not a number. Write it as 1250.5 or 2e7."
        ) from None


def number_to_edit(value: float) -> str:
    """The shortest text that gives the number back."""
    short = f"{value:g}"
    return (short if float(short) == value else repr(value)).replace("e+0", "e").replace("e+", "e")


class Text(Control):
    def __init__(
        self, key: str | Binding, label: str, meaning: str, **options: Unpack[Options]
    ) -> None:
        super().__init__(key, pmui.TextInput(label=label, **FULL_WIDTH), meaning, **options)

    def value(self) -> str | None:
        return self.widget.value.strip() or None

    def display(self, value: object) -> None:
        self.widget.value = "" if value is None else str(value)


class Choice(Control):
    """One of `choices`, which maps what is shown to what the study holds."""

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        choices: Mapping[str, Any],
        **options: Unpack[Options],
    ) -> None:
        self.choices = dict(choices)
        super().__init__(
            key, pmui.Select(label=label, options=list(choices), **FULL_WIDTH), meaning, **options
        )

    def value(self) -> Any:
        return self.choices[self.widget.value]

    def display(self, value: Any) -> None:
        if value not in self.choices.values():
            if value is None:  # the key is left out, and the first choice is its default
                value = next(iter(self.choices.values()))
            else:
                self.choices[str(value)] = value
        shown = next(label for label, choice in self.choices.items() if choice == value)
        self.widget.param.update(options=list(self.choices), value=shown)


class Switch(Control):
    def __init__(
        self, key: str | Binding, label: str, meaning: str, **options: Unpack[Options]
    ) -> None:
        super().__init__(key, pmui.Switch(label=label, **FULL_WIDTH), meaning, **options)

    def display(self, value: Any) -> None:
        self.widget.value = bool(value)


def upload_widget(label: str, limit: int = limits.UPLOAD_BYTES, **more: Any) -> Any:
    """Sends a file in pieces. The browser refuses one past the limit before it sends any."""
    return pmui.FileInput(
        label=label,
        uploaded_label=label,
        max_file_size=limit,
        chunk_size=2_000_000,
        **BUTTON,
        **more,
    )


def take_upload(widget: Any) -> Upload:
    """The file in an upload widget, which is emptied so that the same file can come again."""
    name, content = PureWindowsPath(widget.filename or "upload").name[:200], widget.value
    widget.clear()
    remedy = "Run the study from the command line, which has no such limit."
    limits.refuse_above(limits.UPLOAD_BYTES, len(content), "Bytes in the upload", remedy)
    return Upload(name, content)


class File(Control):
    """An upload. The page keeps the file, and the binding is given its name."""

    def __init__(
        self, key: str | Binding, label: str, meaning: str, **options: Unpack[Options]
    ) -> None:
        super().__init__(key, upload_widget(label), meaning, **options)
        self.view.margin = (8, 0, 4, 0)

    def value(self) -> Upload:
        return take_upload(self.widget)

    def display(self, value: Any) -> None:
        """The button always looks the same; the result says which file was read."""


class Files(File):
    """Several uploads at once. The binding is given their names."""

    def __init__(self, key: Binding, label: str, meaning: str, **options: Unpack[Options]) -> None:
        widget = upload_widget(label, multiple=True, max_total_file_size=limits.UPLOAD_BYTES)
        Control.__init__(self, key, widget, meaning, **options)
        self.view.margin = (8, 0, 4, 0)

    def value(self) -> Any:
        sent = zip(self.widget.filename, self.widget.value, strict=True)
        uploads = [Upload(PureWindowsPath(name).name[:200], content) for name, content in sent]
        self.widget.clear()
        size, remedy = sum(len(each.content) for each in uploads), "Use the command line."
        limits.refuse_above(limits.UPLOAD_BYTES, size, "Bytes in the uploads", remedy)
        return uploads
