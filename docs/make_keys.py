"""Writes docs/keys.md from the keys that the schemas declare: `python docs/make_keys.py`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel

from fatiguekit.studies.keys import KeyInfo, keys_of
from fatiguekit.studies.kinds import KINDS, study_class
from fatiguekit.studies.schema import Study, TableFile
from fatiguekit.studies.sections.load import LoadSection
from fatiguekit.studies.sections.load.either import TABLES

INTRODUCTION = """# Keys of a study

These tables list every key of a [study file](studies.md). They are made from the schemas by
`python docs/make_keys.py`. A key with no default may be left out, unless it is marked as required
or its table needs it beside another key. The usual range is a guide, and refuses nothing. A unit in
code type is the value of that key. A table that several kinds share is listed where it first
appears.
"""
TABLES_HELD = {"table": "A table", "rows": "A list of tables", "named": "Each may be a table"}
HEADER = "| Key | Meaning | Unit | Default | Usual |\n| --- | --- | --- | --- | --- |"


def page() -> str:
    """The whole of docs/keys.md."""
    parts = [
        INTRODUCTION,
        "## Every study\n",
        _table(Study),
        "## Every table with a file\n",
        _table(TableFile),
    ]
    listed: dict[type[BaseModel], str] = {}
    for name, kind in KINDS.items():
        parts += [f"## {kind.title}\n", f'`kind = "{name}"`\n']
        parts += _sections(study_class(name), "", listed)
    return "\n".join(parts)


def _sections(
    section: type[BaseModel], path: str, listed: dict[type[BaseModel], str]
) -> Iterator[str]:
    """The table of a section's keys, and then those of its tables that are not yet `listed`."""
    if path:
        summary = (section.__doc__ or "").split("\n\n")[0]
        yield f"### `{path}`\n\n{' '.join(summary.split())}\n"
    inner = {}
    for name, info in keys_of(section).items():
        if info.section is not None and info.section not in listed:
            listed[info.section] = inner[info.section] = f"{path}.{name}".lstrip(".")
    yield _table(section, {each: at for each, at in listed.items() if each not in inner})
    for each, at in inner.items():
        yield from _sections(each, at, listed)


def _table(section: type[BaseModel], elsewhere: dict[type[BaseModel], str] | None = None) -> str:
    bases = [Study, TableFile, *(TABLES.values() if section is LoadSection else ())]
    is_shared = (
        base
        for base in bases
        if base is not section and (base in TABLES.values() or issubclass(section, base))
    )
    shared = {key for base in is_shared for key in base.model_fields}
    shared -= {"file"} if section is not LoadSection else set()
    keys = keys_of(section).items()
    rows = [_row(name, info, elsewhere or {}) for name, info in keys if name not in shared]
    return "\n".join([HEADER, *rows, ""])


def _row(name: str, info: KeyInfo, elsewhere: dict[type[BaseModel], str]) -> str:
    declared = info.declared
    meaning = f"**{declared.label}.** {declared.help}"
    if values := [f"`{json.dumps(value)}`" for value in info.choices if value is not None]:
        start = "One of" if info.holds == "choice" else "It may also be one of"
        meaning += f" {start} {', '.join(values)}." * (len(values) > 1)
    if info.section is not None:
        where = (
            f"with the keys of `{elsewhere[info.section]}`"
            if info.section in elsewhere
            else "below"
        )
        meaning += f" {TABLES_HELD[info.holds]}, {where}."
    default = "required" if info.required else ""
    if info.default not in (None, "", []) and info.section is None:
        default = f"`{json.dumps(info.default, ensure_ascii=False)}`"
    unit = re.sub(r"\{(?:[\w.]+\|)*([\w.]+)\}", r"`\1`", declared.unit)
    usual = f"{declared.usual[0]:g} to {declared.usual[1]:g}" if declared.usual else ""
    return f"| `{name}` | {meaning} | {unit} | {default} | {usual} |"


if __name__ == "__main__":
    Path(__file__).with_name("keys.md").write_text(page(), encoding="utf-8")
