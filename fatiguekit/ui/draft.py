"""A page holds its study as plain data, the *draft*, whose values have dotted keys."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fatiguekit.studies.keys import read_key as read_key

Draft = dict[str, Any]


class Binding(NamedTuple):
    """How a control reads and writes the draft. `key` is its dotted key, if it has one.

    `inactive_values` has, by name, the parts of the draft that a choice removed and may bring back.
    `covers` has any other keys that it edits, which then need no default control.
    """

    read: Callable[[Draft], Any]
    write: Callable[[Draft, Any], None]
    key: str = ""
    inactive_values: dict[str, Draft] | None = None
    covers: tuple[str, ...] = ()

    @classmethod
    def to(cls, key: str) -> "Binding":
        return cls(lambda d: read_key(d, key), lambda d, value: write_key(d, key, value), key)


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
