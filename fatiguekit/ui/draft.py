"""A page holds its study as plain data, the *draft*, whose values have dotted keys."""

from collections.abc import Callable
from typing import Any, NamedTuple

Draft = dict[str, Any]


class Binding(NamedTuple):
    """Where one key is not enough. `key` is the one that messages about it name, if any.

    `aside` has, by name, the parts of the draft that a choice took out and may bring back.
    `covers` has any other keys that it edits, which then need no default control.
    """

    read: Callable[[Draft], Any]
    write: Callable[[Draft, Any], None]
    key: str = ""
    aside: dict[str, Draft] | None = None
    covers: tuple[str, ...] = ()

    @classmethod
    def to(cls, key: str) -> "Binding":
        return cls(lambda d: read_key(d, key), lambda d, value: write_key(d, key, value), key)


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
