"""Controls that each edit one part of a page's draft. `js/controls.js` draws them."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, TypedDict, Unpack

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.studies.context import Uploads, files_named, upload_path
from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.ui import upload_paths
from fatiguekit.ui.draft import Binding, Draft, read_key
from fatiguekit.ui.marks import differs
from fatiguekit.ui.parts import Element, State
from fatiguekit.ui.upload_paths import StoredUploads


class ControlOptions(TypedDict, total=False):
    when: Callable[[Draft], Any]
    """Whether the control is shown."""
    unit: str | Callable[[Draft], Any]


class Control(Element):
    """A field, a sentence on what it means, and a place for a message about its input.

    `entry` is what the field shows. It is bound to a dotted key, such as "structure.members".
    """

    type = "text"
    is_a_value = True
    """Whether it holds a value, as against choosing the study's shape or bringing a file."""
    is_typed_whole = True
    """Whether an edit makes all that it shows the user's own."""
    reuses_fields = False
    """Whether other fields stand for something else after it, so that none may hold an error."""

    def __init__(
        self, key: str | Binding, label: str, meaning: str, **options: Unpack[ControlOptions]
    ) -> None:
        self.binding = Binding.to(key) if isinstance(key, str) else key
        self.key, self.label, self.meaning = self.binding.key, label, meaning
        self.when, self._unit = options.get("when"), options.get("unit", "")
        self.entry: Any = ""
        self.unit = self.message = ""
        self.is_marked = False

    def enter(self, entry: Any) -> None:
        """Take what the browser sent."""
        self.entry = str(entry)[:100_000]

    def value(self) -> Any:
        """The entry as the study holds it. May raise an InputError."""
        return self.entry.strip() or None

    def display(self, value: Any) -> None:
        """Show a value of the draft."""
        self.entry = "" if value is None else str(value)

    def inputs(self, draft: Draft) -> Any:
        """The values that its "example" badge covers."""
        return (
            self.binding.read(draft) if self.is_a_value and self.key not in HEADING_KEYS else None
        )

    def follow(self, draft: Draft, bare: Draft) -> None:
        """Update its unit and its badge. `bare` is the draft without the example's values."""
        self.unit = str((self._unit(draft) if callable(self._unit) else self._unit) or "")
        self.is_marked = differs(self.inputs, draft, bare)

    def state(self) -> State:
        if not self.visible:
            return {"type": self.type, "visible": False}
        names = "label", "meaning", "entry", "unit", "message", "is_marked"
        return super().state() | {name: getattr(self, name) for name in names} | self._extra_state()

    def _extra_state(self) -> State:
        return {}


class TextInput(Control):
    """A line of text. Left empty, the key is left out."""


class ColumnInput(Control):
    """A column or a sheet, by its name or by its number from 0."""

    def value(self) -> str | int | None:
        text: str = self.entry.strip()
        return int(text) if re.fullmatch(r"\d{1,3}", text) else text or None


class NumberList(Control):
    """Numbers on one line, with spaces between them."""

    def value(self) -> list[float] | None:
        words = re.sub(", |;", " ", self.entry).split()
        return [typed_number(self.label, word) for word in words] or None

    def display(self, value: Any) -> None:
        values = value if isinstance(value, list) else [] if value is None else [value]
        self.entry = " ".join(map(number_to_edit, values))


class Paragraph(Control):
    type = "area"


class Number(Control):
    """A typed number, such as 2.5e7."""

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        *,
        whole: bool = False,
        **options: Unpack[ControlOptions],
    ) -> None:
        super().__init__(key, label, meaning, **options)
        self.whole = whole

    def value(self) -> float | None:
        text = self.entry.strip()
        value = typed_number(self.label, text) if text else None
        return int(value) if self.whole and value is not None and value.is_integer() else value

    def display(self, value: float | None) -> None:
        self.entry = "" if value is None else number_to_edit(value)


class Slider(Number):
    """A slider, which redraws while it is dragged.

    Its box takes an exact value, which may lie beyond its ends.
    On a `log` slider `step` is in decades. Its `ends` may follow the draft.
    """

    type = "slider"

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
        ends: Callable[[Draft], tuple[float, float] | None] | None = None,
        **options: Unpack[ControlOptions],
    ) -> None:
        super().__init__(key, label, meaning, whole=whole, **options)
        self.start, self.end, self.step, self.log, self._ends = start, end, step, log, ends

    def value(self) -> float:
        if (value := super().value()) is None:
            raise InputError(
                f"{self.label}: type a number, or move the slider.", code="missing-key"
            )
        return value

    def display(self, value: float | None) -> None:
        """Show a value, rounded if it is worked out from other keys."""
        super().display(value if value is None or self.key else float(f"{value:.7g}"))

    def follow(self, draft: Draft, bare: Draft) -> None:
        super().follow(draft, bare)
        self.start, self.end = (self._ends and self._ends(draft)) or (self.start, self.end)

    def _extra_state(self) -> State:
        return {"scale": [self.start, self.end, self.step, self.log, self.whole]}


def typed_number(label: str, text: str) -> float:
    try:
        if math.isfinite(value := float(text.replace("−", "-"))):
            return value
        raise ValueError
    except ValueError:
        raise InputError(
            f"{label}: {text[:40]!r} is not a number. Write it as 1250.5 or 2e7.", code="wrong-type"
        ) from None


def number_to_edit(value: float) -> str:
    """The shortest text that gives the number back."""
    short = f"{value:g}"
    return (
        (short if float(short) == value else repr(value))
        .replace("e+0", "e")
        .replace("e+", "e")
        .replace("e-0", "e-")
    )


class Select(Control):
    """A list of `choices`, which maps what is shown to what the study holds."""

    type = "choice"

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        choices: Mapping[str, Any],
        *,
        default: Any = None,
        **options: Unpack[ControlOptions],
    ) -> None:
        super().__init__(key, label, meaning, **options)
        self.choices, self.is_a_value, self._default = dict(choices), bool(self.key), default

    def enter(self, entry: Any) -> None:
        self.entry = entry if entry in self.choices else self.entry

    def value(self) -> Any:
        return self.choices[self.entry]

    def display(self, value: Any) -> None:
        value = self._default if value is None else value
        if value not in self.choices.values():
            if value is None:  # the key is left out, and the first choice is its default
                value = next(iter(self.choices.values()))
            else:
                self.choices[str(value)] = value
        self.entry = next(label for label, choice in self.choices.items() if choice == value)

    def _extra_state(self) -> State:
        return {"options": list(self.choices)}


class Switch(Control):
    type = "switch"

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        *,
        default: bool = False,
        **options: Unpack[ControlOptions],
    ) -> None:
        super().__init__(key, label, meaning, **options)
        self.is_a_value, self._default = bool(self.key), default

    def enter(self, entry: Any) -> None:
        self.entry = bool(entry)

    def value(self) -> bool:
        return bool(self.entry)

    def display(self, value: Any) -> None:
        self.entry = self._default if value is None else bool(value)


class File(Control):
    """An upload. The page keeps the file. The binding is given its name, and reads it back."""

    type = "file"
    is_a_value = False

    def take(
        self, files: list[Upload], draft: Draft, uploads: Uploads, left: list[Draft]
    ) -> StoredUploads:
        return upload_paths.take(files, self._write_names, draft, uploads, left)

    def brings(self, name: str) -> bool:
        """Whether it is the upload for the file with this name."""
        return bool(name == self.entry)

    def _write_names(self, draft: Draft, names: list[str]) -> None:
        self.binding.write(draft, names[0])

    def inputs(self, draft: Draft) -> Any:
        return [read_key(draft, key) for key in self.binding.covers]

    def _extra_state(self) -> State:
        return {"limit": limits.UPLOAD_BYTES}


class Files(File):
    """Several uploads at once. The binding is given their names."""

    type = "files"

    def _write_names(self, draft: Draft, names: list[str]) -> None:
        self.binding.write(draft, names)


class NamedFiles(File):
    """The files that an opened study names in a table which the page has no fields for."""

    type = "files"

    def __init__(self, table: str, label: str, meaning: str) -> None:
        def names(draft: Draft) -> list[str]:
            return list(dict.fromkeys(name for _, name in files_named(read_key(draft, table))))

        super().__init__(Binding(names, lambda _draft, _names: None), label, meaning, when=names)
        self._names: list[str] = []

    def take(
        self, files: list[Upload], draft: Draft, uploads: Uploads, left: list[Draft]
    ) -> StoredUploads:
        return upload_paths.supply(files, self._names, uploads)

    def brings(self, name: str) -> bool:
        return upload_path(name) in map(upload_path, self._names)

    def display(self, value: list[str]) -> None:
        self._names, self.entry = value, ", ".join(value)


class Opener(Element):
    """The button that opens a study file."""

    type = "opener"

    def __init__(self, label: str) -> None:
        self.label = label

    def state(self) -> State:
        return super().state() | {"label": self.label, "limit": limits.STUDY_BYTES}
