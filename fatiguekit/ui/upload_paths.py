"""The paths under which a page keeps its uploads, so that each place in a study gets its own.

The uploads are a small disk: each has one path, and the study names it as it would on a disk. A
file that the study has asked for gets the path that it has there, and any other its plain name.
If another place would then read it too, or lose its own file, it goes to a new folder.
"""

import copy
import glob
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import reduce
from itertools import count
from operator import getitem
from pathlib import PureWindowsPath
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.studies.context import Uploads, files_named, upload_path, uploads_for
from fatiguekit.ui.draft import Draft

Write = Callable[[Draft, list[str]], None]
StoredUploads = tuple[dict[str, Upload], str]
"""All the uploads to keep, and anything that the user should be told."""
KeyPath = tuple[Any, ...]
_PLACEHOLDER = "\0"


def in_use(uploads: Uploads, names: Iterable[str]) -> dict[str, Upload]:
    """The uploads that these names or patterns stand for."""
    return {key: uploads[key] for name in names for key in uploads_for(name, uploads)}


def take(
    files: Sequence[Upload], write: Write, draft: Draft, uploads: Uploads, inactive: Sequence[Draft]
) -> StoredUploads:
    """Store uploaded files, and name them in the draft by `write`, or raise an InputError.

    The files of the `inactive` drafts, which the user may switch back to, are kept too.
    """
    if len({file.name for file in files}) < len(files):
        raise InputError(
            "two of the files have the same name. Give each a name of its own.",
            code="ambiguous-file",
        )
    named = dict(files_named(draft))
    place, staying = _places(write, draft)
    old_name, others = named.get(place, ""), [named[path] for path in staying]
    _refuse_if_awaited(files, place, draft, uploads)
    reserved = others + [name for each in inactive for _, name in files_named(each) if name]
    kept, own_files = _distribute(files, old_name, others, in_use(uploads, reserved))

    keys = list(_table(draft, place)) if old_name else []
    if (names := sorted(file.name for file in own_files)) != [PureWindowsPath(old_name).name]:
        write(draft, names)  # which may clear keys that went with the earlier data
    table = _table(draft, place)
    is_asked = bool(_matching(old_name, files))
    is_over_folders = "cases" in draft and glob.has_magic(_folder(old_name))
    home = _folder(old_name) if is_asked and not is_over_folders else "."
    wanted = upload_path(f"{home}/{PureWindowsPath(table['file']).name}")
    new_name, stored = _choose_folder(own_files, wanted, reserved, kept, is_asked=is_asked)
    table["file"] = new_name

    remark = _replacement_remark(old_name, new_name, uploads, stored)
    if not old_name and new_name != wanted:
        remark = f"This upload is kept as {new_name!r}, apart from another of a like name."
    if remark and in_use(uploads, [old_name]).keys() & in_use(stored, others).keys():
        remark += " Another load case or step still reads the earlier upload."
    if cleared := [key for key in keys if key not in table]:
        remark += f" The study's {', '.join(cleared)} went with the earlier file, and is cleared."
    return stored, remark


def supply(files: Sequence[Upload], names: Iterable[str], uploads: Uploads) -> StoredUploads:
    """Give each file to the path that ends in its name, and is the first to lack one."""
    stored, remarks, named = dict(uploads), [], dict.fromkeys(map(upload_path, names))
    for file in files:
        paths = [path for path in named if PureWindowsPath(path).name == file.name]
        lacking = [path for path in paths if path not in stored]
        if not paths:
            raise InputError(
                f"the study names no such file here as {file.name!r}.", code="missing-file"
            )
        if len(paths) > 1 and not lacking:
            raise InputError(
                f"the study has several files called {file.name!r}. To replace one, save the "
                "study, open it, and upload them again.",
                code="ambiguous-file",
            )
        path = (lacking or paths)[0]
        stored |= _in_folder([file], _folder(path))
        if len(paths) > 1:
            remarks.append(f"{file.name!r} was taken as {path!r}.")
        elif not lacking:
            remarks.append(_replacement_remark(path, path, uploads, stored))
    return stored, " ".join(filter(None, remarks))


def _places(write: Write, draft: Draft) -> tuple[KeyPath, list[KeyPath]]:
    """Where `write` names its file, and the other places that it leaves in the draft."""
    marked = copy.deepcopy(draft)
    for place, _ in files_named(draft):
        _table(marked, place)["file"] = ""
    write(marked, [_PLACEHOLDER])
    named = dict(files_named(marked))
    place = next(path for path, name in named.items() if _PLACEHOLDER in name)
    return place, [path for path in named if path != place]


def _refuse_if_awaited(
    files: Sequence[Upload], place: KeyPath, draft: Draft, uploads: Uploads
) -> None:
    """Refuse a file for which another place waits, unless this one waits for it too.

    A pattern may match any file, so it counts only for an upload of the same form of load.
    """
    waiting = {
        path: name
        for path, name in files_named(draft)
        if (matching := _matching(name, files))
        and not uploads_for(name, uploads)
        and (matching[0].name == PureWindowsPath(name).name or path[-2:] == place[-2:])
    }
    if waiting and place not in waiting:
        raise InputError(
            f"another load case or step is waiting for {next(iter(waiting.values()))!r}, and this "
            "upload may be meant for it. Give that one its files first.",
            code="ambiguous-file",
        )


def _distribute(
    files: Sequence[Upload], old_name: str, others: list[str], kept: dict[str, Upload]
) -> tuple[dict[str, Upload], list[Upload]]:
    """The other places' uploads with any of `files` that they ask for, and the files left over.

    One upload may bring the files of several places in a study that was opened.
    """
    if not (asked := _matching(old_name, files)):
        return kept, list(files)
    rest = [file for file in files if file not in asked]
    in_reach = (n for n in others if _folder(n) == _folder(old_name) or not uploads_for(n, kept))
    served = [name for name in in_reach if _matching(name, rest)]
    stored, folders = dict(kept), {file.name: _folder(old_name) for file in asked}
    for name in served:
        folder, matching = _folder(name), _matching(name, files)
        stored |= _in_folder(matching, folder)
        is_ambiguous = {folders.setdefault(file.name, folder) for file in matching} != {folder}
        if is_ambiguous or glob.has_magic(folder) or _changes_others(others, kept, stored, served):
            raise InputError(
                f"it is not clear which of these files are meant for {name!r}. Choose each load "
                "case in turn, and upload only its own.",
                code="ambiguous-file",
            )
    return stored, asked + [file for file in rest if file.name not in folders]


def _choose_folder(
    files: list[Upload], wanted: str, others: list[str], kept: dict[str, Upload], *, is_asked: bool
) -> tuple[str, dict[str, Upload]]:
    """The name that stands for just these files and disturbs no other, and all the uploads."""
    placed = _in_folder(files, _folder(wanted))
    stored = kept | placed
    is_own = set(uploads_for(wanted, stored)) == placed.keys()
    if is_own and not _changes_others(others, kept, stored, [wanted] if is_asked else []):
        return wanted, stored
    taken = set(map(_folder, others))
    folder = next(name for n in count(2) if (name := f"upload {n}") not in taken)
    return f"{folder}/{PureWindowsPath(wanted).name}", kept | _in_folder(files, folder)


def _changes_others(names: list[str], old: Uploads, new: Uploads, may_fill: list[str]) -> bool:
    """Whether any of `names` would read other files, unless it gets those that it waits for."""

    def is_filled(name: str) -> bool:
        is_whole = upload_path(name) in {*map(upload_path, may_fill), *(new if may_fill else ())}
        return is_whole and not uploads_for(name, old)

    return any(_contents(n, old) != _contents(n, new) and not is_filled(n) for n in names)


def _replacement_remark(old_name: str, new_name: str, old: Uploads, new: Uploads) -> str:
    """What the user is told of the name and the files that a place has lost."""
    had, has = _contents(old_name, old), _contents(new_name, new)
    if old_name and upload_path(old_name) != new_name:
        return f"{new_name!r} replaces {old_name!r}."
    if set(had.values()) <= set(has.values()):
        return ""
    if new_name in had:
        return f"This upload replaces the earlier {new_name!r}."
    return (
        f"This upload replaces the earlier files of {new_name!r}: there were {len(had):,}, and now "
        f"there are {len(has):,}. To use them all, select them together."
    )


def _matching(name: str, files: Sequence[Upload]) -> list[Upload]:
    """The files that a name or a pattern could stand for. A browser does not tell their folder."""
    last = PureWindowsPath(name).name
    return [f for f in files if f.name == last] or [f for f in files if fnmatchcase(f.name, last)]


def _in_folder(files: Iterable[Upload], folder: str) -> dict[str, Upload]:
    """The files under their paths in a folder."""
    paths = ((upload_path(f"{folder}/{file.name}"), file) for file in files)
    return {path: replace(file, name=path) for path, file in paths}


def _contents(name: str, uploads: Uploads) -> dict[str, bytes]:
    return {path: file.content for path, file in in_use(uploads, [name]).items()}


def _folder(name: str) -> str:
    return PureWindowsPath(name).parent.as_posix()


def _table(draft: Draft, place: KeyPath) -> Any:
    """The table of the draft that holds the key at `place`."""
    return reduce(getitem, place[:-1], draft)
