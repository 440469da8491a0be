"""What a study's schema declares of each key, for controls, messages and the manual."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fatiguekit.messages import Key, Notice
from fatiguekit.studies.schema import Declaration

KeyType = Literal[
    "number", "whole", "text", "column", "switch", "choice", "list", "table", "rows", "named"
]
_TYPES: dict[frozenset[Any], KeyType] = {
    frozenset({float}): "number",
    frozenset({int}): "whole",
    frozenset({str}): "text",
    frozenset({str, int}): "column",
    frozenset({bool}): "switch",
}


@dataclass(frozen=True)
class KeyInfo:
    """One key of a table.

    Attributes:
        holds: the type of its value. A "table" is one section, "rows" are a list of sections, and
            "named" is a table of sections under the user's own names. Any mixture is a "list".
        section: the class of that table, or of those rows.
        choices: for a "choice", the label of each value.
        default: its value if it is left out; None if it is then absent, or is `required`.
    """

    declared: Declaration
    holds: KeyType
    section: type[BaseModel] | None
    choices: Mapping[Any, str]
    default: Any
    required: bool


@cache
def keys_of(section: type[BaseModel]) -> dict[str, KeyInfo]:
    """The keys of one table, by name."""
    return {name: _info(name, field) for name, field in section.model_fields.items()}


def find_key(section: type[BaseModel], dotted: str) -> KeyInfo | None:
    """The key at a dotted path, or None. A number in the path stands for any row or item."""
    found, is_entered = None, False
    for part in dotted.split("."):
        if found is None:
            found = keys_of(section).get(part)
        elif found.holds == "named" and not is_entered:
            is_entered = True
        elif not (part.isdigit() and found.holds in ("rows", "list")):
            found, is_entered = keys_of(found.section).get(part) if found.section else None, False
        if found is None:
            return None
    return found


def all_keys(section: type[BaseModel], table: str = "") -> Iterator[tuple[str, KeyInfo]]:
    """Each key with its dotted path, and the keys inside its tables, but not those of rows."""
    for name, info in keys_of(section).items():
        yield f"{table}{name}", info
        if info.holds == "table" and info.section is not None:
            yield from all_keys(info.section, f"{table}{name}.")


def read_key(data: dict[str, Any], key: str) -> Any:
    """The value at a dotted key of a study's data, or None. A number in the key indexes a list."""
    value: Any = data
    for part in key.split("."):
        if isinstance(value, list | tuple):
            value = value[int(part)] if part.isdigit() and int(part) < len(value) else None
        else:
            value = value.get(part) if isinstance(value, dict) else None
    return value


def unit_of(declared: Declaration, value_at: Callable[[str], Any]) -> str:
    """A key's unit in one study, whose values `value_at` gives by their dotted keys."""

    def filled_in(keys: re.Match[str]) -> str:
        return str(next(filter(None, map(value_at, keys[1].split("|"))), ""))

    return re.sub(r"\{([\w.|]+)\}", filled_in, declared.unit)


def with_full_keys(
    notice: Notice, study_class: type[BaseModel], case_names: Sequence[Any] = ()
) -> Notice:
    """The notice, with each key that it names traced to its full path in a kind's schema.

    A name is sought in the table where the notice arose, and then in each table around it. One
    that the schema lacks is an argument inside the library: the notice then concerns the table.
    One that concerns a load case gets that case's name.
    """

    def is_a_name(path: str) -> bool:
        """Whether a path ends in a user's own name, as which any word would pass."""
        return find_key(study_class, path) is find_key(study_class, path.rpartition(".")[0])

    def traced(key: Key) -> Key:
        tables = key.table.split(".") if key.table else []
        nearest_first = (".".join([*tables[:n], key.name]) for n in range(len(tables), -1, -1))
        found = filter(partial(find_key, study_class), nearest_first)
        return key if key.path else replace(key, path=min(found, key=is_a_name, default=""))

    notice = notice.with_keys(traced)
    subject = notice.subject if notice.subject.path else Key("", path=notice.subject.table)
    parts = (str(p) if isinstance(p, Key) and not p.path else p for p in notice.parts)
    in_a_case = re.match(r"cases\.(\d+)", subject.path)
    case = notice.case or (case_names[int(in_a_case[1])] if in_a_case and case_names else "")
    return replace(notice, subject=subject, parts=tuple(parts), case=str(case or ""))


def _info(name: str, field: FieldInfo) -> KeyInfo:
    undeclared = Declaration(name.replace("_", " ").capitalize(), "")
    declared = next((m for m in field.metadata if isinstance(m, Declaration)), undeclared)
    arms = list(_arms(field.annotation))
    items = [
        item for arm in arms if get_origin(arm) in (list, dict) for item in _arms(get_args(arm)[-1])
    ]
    section = next((a for a in (*arms, *items) if _is_a_section(a)), None)
    values = [value for arm in arms if get_origin(arm) is Literal for value in get_args(arm)]
    absent = {None: declared.choices[None]} if None in declared.choices else {}
    choices = absent | {value: str(value).capitalize() for value in values} | dict(declared.choices)
    kind: KeyType
    if section is not None:
        kind = "named" if get_origin(arms[0]) is dict else "rows" if items else "table"
    elif choices and (not values or all(get_origin(arm) is Literal for arm in arms)):
        kind = "choice"
    else:
        kind = _TYPES.get(frozenset(arms), "list")
    required = field.is_required()
    default = None if required else field.get_default(call_default_factory=True)
    return KeyInfo(declared, kind, section, choices, default, required)


def _arms(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, other than None, without their constraints."""
    origin = get_origin(annotation)
    if origin in (None, list, dict, Literal):
        yield from [annotation] if annotation is not type(None) else []
    else:
        for inner in get_args(annotation)[: 1 if origin is Annotated else None]:
            yield from _arms(inner)


def _is_a_section(annotation: Any) -> bool:
    return get_origin(annotation) is None and issubclass(annotation, BaseModel)
