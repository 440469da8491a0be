"""The column that tells run-outs from failures, and which way round it is."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.formats import Column, Table, _cells, ask

_FAILED = (
    r"fail(?:ed|ures?|s)?|fractured?|broken?|break|ruptured?|crack(?:ed)?|bruch|gebrochen|event"
)
_STOPPED = (
    r"run ?outs?|ran out|r ?o|(?:right ?)?censored|suspen(?:ded|sions?)|surviv(?:ed|or|al)"
    r"|still running|stopped|discontinued|intact|durchl(?:ä|ae)ufer|dnf"
)
_NOT = r"(?:no|not|non|un|did not|didn t|without|kein) ?"
_RUNOUT = re.compile(rf"{_STOPPED}|{_NOT}(?:{_FAILED})")
_FAILURE = re.compile(rf"{_FAILED}|exact|{_NOT}(?:{_STOPPED})")
_EITHER = re.compile(
    rf"\b(?:(?P<runout>{_RUNOUT.pattern})|(?P<failure>{_FAILURE.pattern}))\b",
)
_NEUTRAL = ("status", "state", "result", "outcome", "censoring", "censor", "cens", "indicator")
_PLACES = ("mode", "site", "origin", "location", "position", "place", "type", "zone", "at", "in")
_LEFT = re.compile(r"left(?: ?censored)?")
_BETWEEN = re.compile(r"interval(?: ?censored)?")
_SIDES = {"right": True, "observed": False, "complete": False}
_YES = {"1", "yes", "y", "true", "t", "x", "ja", "wahr", "oui", "✓", "*"}
_NO = {"0", "no", "n", "false", "nein", "falsch", "non"}
_LETTERS = {"f": False, "s": True, "r": True, "c": True}
_REMEDY = 'Write "failed" or "runout" in each row, or give runout_mark=, the text of a run-out.'


def _spaced(text: str) -> str:
    stop_if_cancelled()
    return " ".join(re.findall(r"[^\W_]+", units.plain(text).casefold()))


def is_runout_word(text: str) -> bool:
    return _RUNOUT.fullmatch(_spaced(text)) is not None


def speaks_of_runouts(text: str) -> bool:
    return True in _meanings(text)


def sense_of(column: Column) -> bool | None:
    """True if a heading speaks only of run-outs, False if only of failures."""
    return _polarity(column)


def _is_place(column: Column) -> bool:
    """Whether it says where or how each specimen failed, so that "none" is a run-out."""
    german = re.search("bruch(ort|lage|stelle)", column.heading, re.I)
    failed = column.says("failure", "failed", "fracture", "crack", "break", "rupture", "initiation")
    if column.is_numeric or not (german or (failed and column.says(*_PLACES))):
        return False
    marks = set(_marks(column)) - {""}
    coded = marks & (_YES - {"x", "t", "y"}) or (marks and marks <= set(_LETTERS))
    return not coded and not marks & {"exact", "interval"}


def _is_nowhere(text: str) -> bool:
    return _spaced(text) in ("none", "no", "nil", "kein", "keine") or _meanings(text) == {True}


def says_interval(column: Column | None) -> bool:
    return bool(column and any(_BETWEEN.fullmatch(_spaced(text)) for text in column.texts()))


def left_censored(column: Column | None) -> NDArray[np.bool_] | bool:
    """The rows whose mark says that they had already failed when first looked at."""
    if column is None or _is_place(column):
        return False
    return np.array([bool(_LEFT.fullmatch(_spaced(text))) for text in column.texts()])


def _marks(column: Column) -> list[str]:
    """The cells in lower case, with 1.0 as "1" and a hole as ""."""
    return [_mark(text, column.notation) for text in column.texts()]


def _mark(text: str, notation: _cells.Notation) -> str:
    stop_if_cancelled()
    if (number := notation.number(text)) is not None:
        return f"{number:g}"
    return "" if _cells.is_hole(text) else text.casefold()


def _meanings(text: str) -> set[bool]:
    """True if the text speaks of a run-out, False if of a failure; both or neither may be so."""
    return {match["runout"] is not None for match in _EITHER.finditer(_spaced(text))}


def _polarity(column: Column) -> bool | None:
    """Whether "yes" means a run-out, if the heading shows it beyond doubt."""
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", column.heading)
    meanings = _meanings(heading) or _meanings(column.heading)
    explained = "=" in heading or ":" in heading or column.says("mode", "type", "code", "site")
    return meanings.pop() if len(meanings) == 1 and not explained else None


def find_runout_column(
    table: Table, key: str | int | None, exclude: Collection[Column | None]
) -> Column | None:
    """The user's column, or the one whose cells or heading speak of run-outs and failures."""
    if key is not None:
        return table.column(key, "runout_column")
    worded, named, bare, places = [], [], [], []
    for column in table.columns:
        if column in exclude or column.is_stamps or column.is_label:
            continue
        marks = set(_marks(column)) - {""}
        coded = marks <= {"0", "1", "2", "-1"} or not column.is_numeric
        told = _meanings(column.heading) or _polarity(column) is not None or column.says(*_NEUTRAL)
        descriptive = column.says("mode", "site", "origin", "location")
        all_failed = all(_FAILURE.fullmatch(_spaced(mark)) for mark in marks)
        sided = "right" in marks and (
            column.says("censoring", "censored", "censor", "cens")
            or any(_FAILURE.fullmatch(_spaced(mark)) for mark in marks)
        )
        if marks <= {"left", "right"} and marks and not (sided or column.says(*_NEUTRAL)):
            continue  # the side on which each failed
        if _is_place(column):
            places.append(column)
        elif sided or any(True in _meanings(m) and not _cells.holds_value(m) for m in marks):
            worded.append(column)
        elif marks and ((coded and told and not descriptive) or all_failed):
            named.append(column)
        elif len(marks) == 2 and (marks <= _YES | _NO or marks <= set(_LETTERS)):
            bare.append(column)
        elif not marks and told and not descriptive and not _polarity(column):
            warn(DataWarning, f"{table.file}: {column.title} is empty, so it marks no run-outs.")
    worded = worded or [c for c in places if any(map(speaks_of_runouts, c.texts()))]
    if worded or named:
        return table.only(worded or named, "run-out marks", "runout_column")
    for column in places:
        texts = column.texts()
        if any(map(_is_nowhere, texts)):
            return column
        if marks_none := [index for index, text in enumerate(texts) if _cells.is_hole(text)]:
            warn(
                DataWarning,
                f"{column.where(marks_none[0])} names no place, and counts as a failure unless "
                'its life is marked. If the specimen ran out, write "none" there.',
            )
    for column in bare:
        if not column.heading:
            return column
        warn(
            DataWarning,
            f"{table.file}: {column.title} was not used. If it marks run-outs, give runout_column.",
        )
    return None


def read_runouts(
    table: Table,
    column: Column | None,
    mark: str | None,
    marked: NDArray[np.bool_],
    *,
    intervals: bool = False,
) -> tuple[NDArray[np.bool_], str]:
    """Which specimens ran out, by the column or as `marked` in their lives, and how it is known.

    A row may be marked as interval-censored or left-censored only if the reader takes `intervals`.
    """
    if column is None:
        if mark is not None:
            raise ask(
                table.file,
                f"{table.file}: runout_mark needs its column.",
                table.names,
                "runout_column",
            )
        return marked, f"{marked.sum()}, marked in the lives" if marked.any() else "none marked"
    marks = _marks(column)[: marked.size]
    texts = [text.casefold() for text in column.texts()[: marked.size]]
    if mark is None and _is_place(column):
        runout = np.array(list(map(_is_nowhere, texts)))
        for index, text in enumerate(texts):
            if _cells.is_hole(text) and not (runout[index] or marked[index]):
                raise column.error(
                    index, 'the place is missing. Write it, or "none" for a run-out.'
                )
        marks = ["" if _cells.is_hole(t) and not _is_nowhere(t) else t for t in texts]
    elif mark is None:
        for index, text in enumerate(marks):
            if _LEFT.fullmatch(_spaced(text)) or _BETWEEN.fullmatch(_spaced(text)):
                if not intervals:
                    problem = (
                        f"{text!r} is a life between two bounds, which only a sample can have."
                    )
                    raise column.error(index, f"{problem} Give the life at which it failed.")
                marks[index] = "failed"
            elif texts[index] == "none" and column.says("censoring", "censored", "censor", "cens"):
                marks[index] = "failed"
        runout = _understood(column, marks)
    else:
        wanted = _mark(_cells.tidy(str(mark)), column.notation)
        if not wanted and str(mark).strip():  # "none" and "-" are holes elsewhere
            wanted, marks = str(mark).strip().casefold(), texts
        runout = np.array([text == wanted for text in marks])
        if not runout.any():
            warn(DataWarning, f"{table.file}: no cell of {column.title} is {mark!r}.")
    for index in np.flatnonzero(marked & ~runout).tolist():
        if marks[index]:
            problem = f"{marks[index]!r} is a failure, but the life is marked as a run-out."
            raise column.error(index, f"{problem} Correct one of them.")
    shown = sorted({repr(text) for text, out in zip(marks, runout, strict=True) if out})
    runout = runout | marked
    return runout, f"{runout.sum()}, by {' or '.join(shown[:3]) or 'no mark'} in {column.title}"


def _understood(column: Column, marks: list[str]) -> NDArray[np.bool_]:
    polarity = _polarity(column)
    present = set(marks) - {""}
    meaning: dict[str, bool] = {}
    for text in dict.fromkeys(filter(None, marks)):
        spoken = _meanings(text)
        if text in _YES | _NO or (text == "f" and "t" in present):
            if polarity is None:
                raise InputError(
                    f"{column.where(marks.index(text))}: {text!r} may mean a failure or a run-out. "
                    f'Name the column "failed" or "runout". Or: {_REMEDY}'
                )
            meaning[text] = (text in _YES) == polarity
        elif text in _LETTERS or text in _SIDES:
            meaning[text] = (_LETTERS | _SIDES)[text]
        elif len(spoken) == 1 and _is_plain(text):
            meaning[text] = spoken.pop()
        else:
            problem = f"{text!r:.60} is not known as a failure or a run-out. {_REMEDY}"
            raise column.error(marks.index(text), problem)
    # Where only the run-outs are marked, the rest failed. Otherwise a blank is an omission.
    if "" in marks and not all(meaning.values()):
        raise column.error(marks.index(""), f"the mark is missing. {_REMEDY}")
    return np.array([meaning.get(text, False) for text in marks])


def _is_plain(text: str) -> bool:
    """Whether every "no" or "not" in a text belongs to a known phrase, as in "no failure"."""
    return not re.search(rf"\b{_NOT}\b", _EITHER.sub("", _spaced(text))) and "?" not in text
