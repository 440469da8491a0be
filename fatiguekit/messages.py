"""Warnings and errors as data: a code, what they concern, and a text that names keys."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias


@dataclass(frozen=True)
class Key:
    """A key or an argument that a message names. A page shows its field's label instead.

    Attributes:
        name: as the text shows it. It is relative to the table in which the message arose.
        table: the dotted path of that table, which `errors.concerning` fills in.
        path: the full dotted key, once it has been found in a study's schema.
    """

    name: str
    table: str = field(default="", kw_only=True)
    path: str = field(default="", kw_only=True)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Option(Key):
    """One value of a key, named alone: `"split"` in Python, and “Split the record” on a page."""

    value: Any

    def __str__(self) -> str:
        return json.dumps(self.value, ensure_ascii=False)


@dataclass(frozen=True)
class Setting(Key):
    """A key with a value, for use after the word "set".

    It reads `holes="split"` in Python, `holes = "split"` in a study, and “Gaps” to “Split the
    record” on a page.
    """

    value: Any

    def __str__(self) -> str:
        written = json.dumps(self.value, ensure_ascii=False)
        if self.path:
            return f"{self.name} = {written}"
        return f"{self.name}={self.value if isinstance(self.value, bool) else written}"


@dataclass(frozen=True)
class Question(Key):
    """A sentence that asks for one of `options`. A page offers them in a list instead."""

    options: tuple[str, ...]

    def __str__(self) -> str:
        listed = ", ".join(map(repr, self.options[:200])) + (", …" if self.options[200:] else "")
        return f"Give {self.name}= one of: {listed}."


@dataclass(frozen=True)
class Place(Key):
    """The words "In table: " before a rule whose keys are named without their table."""

    def __str__(self) -> str:
        return f"In {self.name}: "


Wording: TypeAlias = "str | Key | Sequence[Wording]"
"""A message or a piece of one: text, a key, or a sequence of those."""


def listing(names: Sequence[str], last: str = "and") -> Wording:
    """The keys as a list in words: "a, b and c"."""
    words: list[Wording] = [(", ", Key(name)) for name in names[1:-1]]
    if len(names) > 1:
        words.append((f" {last} ", Key(names[-1])))
    return Key(names[0]), words


def flatten(wording: Wording) -> Iterator[str | Key]:
    """The pieces of text and the keys of a wording, in order."""
    if isinstance(wording, list | tuple):
        for inner in wording:
            yield from flatten(inner)
    else:
        yield wording if isinstance(wording, Key) else str(wording)


@dataclass(frozen=True, repr=False)
class Notice:
    """One warning or error. `str(notice)` and `text` give its message.

    Attributes:
        code: what kind of fault it is, such as "short-record". Programs go by this.
        case: the name of the load case in which it arose, if any.
        file: the name of the file in which it arose, if any.
        may_hide_risk: whether the real risk may be higher than the computed one.
        category: the class of the warning or the error.
    """

    code: str
    category: type[Exception]
    parts: tuple[str | Key, ...]
    subject: Key
    case: str = ""
    file: str = ""
    may_hide_risk: bool = False

    @classmethod
    def of(
        cls, category: type[Exception], wording: Wording, code: str, key: str, **more: Any
    ) -> Self:
        """A new notice. Without a `key`, it concerns the first one that its wording names."""
        parts = tuple(flatten(wording))
        named = (Key(p.name, table=p.table, path=p.path) for p in parts if isinstance(p, Key))
        return cls(code, category, parts, Key(key) if key else next(named, Key("")), **more)

    @property
    def text(self) -> str:
        """The message."""
        return "".join(map(str, self.parts))

    @property
    def key(self) -> str:
        """The dotted key of the study that it concerns, or else the argument; or empty."""
        return self.subject.path or self.subject.name

    @property
    def named_keys(self) -> list[str]:
        """Every key or argument that the message names, those of its remedy included."""
        keys = (p for p in self.parts if isinstance(p, Key) and not isinstance(p, Place))
        return list(dict.fromkeys(p.path or p.name for p in keys))

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Notice {self.code}{f' at {self.key}' if self.key else ''}: {self.text}>"

    def prefixed(self, wording: Wording) -> Self:
        """The same notice, with `wording` before its message."""
        return replace(self, parts=(*flatten(wording), *self.parts))

    def with_keys(self, change: Callable[[Key], Key]) -> Self:
        """The same notice, with `change` applied to its subject and to each key that it names."""
        parts = tuple(change(part) if isinstance(part, Key) else part for part in self.parts)
        return replace(self, parts=parts, subject=change(self.subject))

    def within(self, table: str) -> Self:
        """The same notice as seen from outside `table`, in which it arose."""
        return self.with_keys(lambda key: replace(key, table=f"{table}.{key.table}".strip(".")))

    def as_dict(self) -> dict[str, Any]:
        """The notice as it stands in a result's JSON."""
        names = "code", "key", "case", "file", "may_hide_risk", "named_keys", "text"
        return {name: getattr(self, name) for name in names}
