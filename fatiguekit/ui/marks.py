"""Which values of a draft came from an example, and which are the user's own.

A value is known by its key, without the numbers of rows, and by itself. So a mark stays with its
value when rows are added or removed, and goes when the user types another.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Set
from typing import Any

from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.ui.draft import Draft

Path = tuple[str | int, ...]
Pair = tuple[str, Any]
_OF_THE_PAGE = "shown", "scope", "pinned"
_NO_INPUTS = {*HEADING_KEYS, *_OF_THE_PAGE, "format", "kind", "name", "file", "seed", "holds"}


def _leaves(data: Any, path: Path = ()) -> Iterator[tuple[Path, Pair]]:
    if isinstance(data, dict | list):
        for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
            if key not in _NO_INPUTS:
                yield from _leaves(inner, (*path, key))
    elif data is not None:
        words = (part for part in path if isinstance(part, str) and part not in ("case", "cases"))
        yield path, (".".join(words), data)


def pairs(data: Draft) -> Counter[Pair]:
    """Every value of a draft with its key, without the numbers of rows."""
    return Counter(pair for _, pair in _leaves(data))


def _key(path: Path) -> str:
    """The dotted key of a path. A whole list of numbers has one."""
    last = max(place for place, part in enumerate(path) if isinstance(part, str))
    return ".".join(map(str, path[: last + 1]))


def _without(data: Any, gone: set[Path], path: Path = ()) -> Any:
    if isinstance(data, dict):
        kept = (key for key in data if (*path, key) not in gone)
        return {key: _without(data[key], gone, (*path, key)) for key in kept}
    if isinstance(data, list):
        return [_without(item, gone, (*path, place)) for place, item in enumerate(data)]
    return None if path in gone else data


class Marks:
    """The values of one draft that still carry the "example" badge."""

    def __init__(
        self, draft: Draft, example_values: Iterable[Pair] = (), left: Iterable[Draft] = ()
    ) -> None:
        self.example_values = {(key, value) for key, value in example_values}
        self._seen = {pair for each in (draft, *left) for pair in pairs(each)}

    @classmethod
    def under(cls, data: Draft, keys: Iterable[str]) -> "Marks":
        """The marks of a saved study, whose `from_example` has these keys."""
        wanted = set(keys)
        return cls(data, (pair for path, pair in _leaves(data) if _key(path) in wanted))

    def keys(self, data: Draft) -> list[str]:
        """The dotted keys that still hold an example's value."""
        return list(
            dict.fromkeys(_key(p) for p, pair in _leaves(data) if pair in self.example_values)
        )

    def has(self, draft: Draft, key: str) -> bool:
        """Whether any value at or under a dotted key is still an example's."""
        return any(f"{each}.".startswith(f"{key}.") for each in self.keys(draft))

    def bare(self, draft: Draft) -> Draft:
        """The draft without the example's values."""
        gone = {path for path, pair in _leaves(draft) if pair in self.example_values}
        return dict(_without(draft, gone))

    def typed(self, new: Iterable[Pair]) -> None:
        """Make these values the user's own."""
        self._seen.update(new := set(new))
        self.example_values -= new

    def offered(self, new: Iterable[Pair], of_an_example: Set[Pair] = frozenset()) -> None:
        """Mark the made-up numbers with which a choice starts, unless the user had set them."""
        unseen = set(new) - self._seen
        numbers = {(k, v) for k, v in unseen if v and not isinstance(v, bool | str)}
        self.example_values |= unseen & of_an_example or numbers
        self._seen |= unseen

    def adopt(self, draft: Draft, read: Callable[[Draft], Any]) -> None:
        """Make the user's own whatever `read` depends on."""
        groups: dict[str, dict[Path, Pair]] = {}
        for path, pair in _leaves(draft):
            if pair in self.example_values:
                groups.setdefault(_key(path), {})[path] = pair
        for group in groups.values():
            if differs(read, draft, _without(draft, set(group))):
                self.typed(group.values())


def differs(read: Callable[[Draft], Any], draft: Draft, other: Draft) -> bool:
    """Whether `read` gives another value, or fails, on the `other` draft."""
    try:
        return bool(read(other) != read(draft))
    except (LookupError, TypeError, ValueError):
        return True
