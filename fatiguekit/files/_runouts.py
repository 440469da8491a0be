"""The column that tells run-outs from failures, and which way round it is."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.files.faults import ambiguous, warn_about
from fatiguekit.files.formats import Column, Table, ask
from fatiguekit.files.formats.cells import Notation, holds_value, is_hole, tidy
from fatiguekit.messages import Key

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
_EITHER = re.compile(rf"\b(?:(?P<runout>{_RUNOUT.pattern})|(?P<failure>{_FAILURE.pattern}))\b")
_NEUTRAL = ("status", "state", "result", "outcome", "censoring", "censor", "cens", "indicator")
_PLACES = ("mode", "site", "origin", "location", "position", "place", "type", "zone", "at", "in")
_LEFT = re.compile(r"left(?: ?censored)?")
_BETWEEN = re.compile(r"interval(?: ?censored)?")
_SIDES = {"right": True, "observed": False, "complete": False}
_YES = {"1", "yes", "y", "true", "t", "x", "ja", "wahr", "oui", "✓", "*"}
_NO = {"0", "no", "n", "false", "nein", "falsch", "non"}
_LETTERS = {"f": False, "s": True, "r": True, "c": True}
_REMEDY = (
    'Write "failed" or "runout" in each row, or give ',
    (Key("runout_mark"), ", the text of a run-out."),
)


def _words(text: str) -> str:
    """The text as lower-case words between single spaces."""
    stop_if_cancelled()
    return " ".join(re.findall(r"[^\W_]+", units.plain(text).casefold()))


def is_runout_word(text: str) -> bool:
    return _RUNOUT.fullmatch(_words(text)) is not None


def speaks_of_runouts(text: str) -> bool:
    return True in _meanings(text)


def _is_place(column: Column) -> bool:
    """Whether it says where or how each specimen failed, so that "none" is a run-out."""
    german = re.search("bruch(ort|lage|stelle)", column.heading, re.I)
    failed = column.says("failure", "failed", "fracture", "crack", "break", "rupture", "initiation")
    if column.is_numeric or not (german or (failed and column.says(*_PLACES))):
        return False
    marks = set(_marks(column)) - {""}
    coded = marks & (_YES - {"x", "t", "y"}) or (marks and marks <= set(_LETTERS))
    return not coded and not marks & {"exact", "interval"}


def _names_no_place(text: str) -> bool:
    """Whether a cell under "Place of failure" says that there was no failure."""
    return _words(text) in ("none", "no", "nil", "kein", "keine") or _meanings(text) == {True}


def says_interval(column: Column | None) -> bool:
    """Whether any cell marks a life as interval-censored."""
    return bool(column and any(_BETWEEN.fullmatch(_words(text)) for text in column.texts()))


def left_censored(column: Column | None) -> NDArray[np.bool_] | bool:
    """The rows whose mark says that they had already failed when first looked at."""
    if column is None or _is_place(column):
        return False
    return np.array([bool(_LEFT.fullmatch(_words(text))) for text in column.texts()])


def _marks(column: Column) -> list[str]:
    """The cells in lower case, with 1.0 as "1" and a hole as ""."""
    return [_mark(text, column.notation) for text in column.texts()]


def _mark(text: str, notation: Notation) -> str:
    stop_if_cancelled()
    if (number := notation.number(text)) is not None:
        return f"{number:g}"
    return "" if is_hole(text) else text.casefold()


def _meanings(text: str) -> set[bool]:
    """True if the text speaks of a run-out, False if of a failure; both or neither may be so."""
    return {match["runout"] is not None for match in _EITHER.finditer(_words(text))}


def polarity_of(column: Column) -> bool | None:
    """True if a heading plainly speaks only of run-outs, and False if only of failures."""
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
        is_headed = (
            _meanings(column.heading) or polarity_of(column) is not None or column.says(*_NEUTRAL)
        )
        descriptive = column.says("mode", "site", "origin", "location")
        all_failed = all(_FAILURE.fullmatch(_words(mark)) for mark in marks)
        sided = "right" in marks and (
            column.says("censoring", "censored", "censor", "cens")
            or any(_FAILURE.fullmatch(_words(mark)) for mark in marks)
        )
        if marks <= {"left", "right"} and marks and not (sided or column.says(*_NEUTRAL)):
            continue  # the side on which each failed
        if _is_place(column):
            places.append(column)
        elif sided or any(speaks_of_runouts(m) and not holds_value(m) for m in marks):
            worded.append(column)
        elif marks and ((coded and is_headed and not descriptive) or all_failed):
            named.append(column)
        elif len(marks) == 2 and (marks <= _YES | _NO or marks <= set(_LETTERS)):
            bare.append(column)
        elif not marks and is_headed and not descriptive and not polarity_of(column):
            column.warn("is empty, so it marks no run-outs.", code="unmarked-runouts")
    worded = worded or [c for c in places if any(map(speaks_of_runouts, c.texts()))]
    if worded or named:
        return table.only(worded or named, "run-out marks", "runout_column")
    for column in places:
        texts = column.texts()
        if any(map(_names_no_place, texts)):
            return column
        if blank := [index for index, text in enumerate(texts) if is_hole(text)]:
            problem = "the cell names no place, and counts as a failure unless its life is marked."
            remedy = 'If the specimen ran out, write "none" there.'
            column.warn_at(blank[0], f"{problem} {remedy}", code="unmarked-runouts")
    for column in bare:
        if not column.heading:
            return column
        advice = "If it marks run-outs, give ", Key("runout_column"), "."
        column.warn("was not used. ", advice, code="unused-column")
    return None


def read_runouts(
    table: Table,
    column: Column | None,
    mark: str | None,
    marked: NDArray[np.bool_],
    *,
    intervals: bool = False,
) -> tuple[NDArray[np.bool_], str]:
    """Which specimens ran out, by the column or as `marked` in their lives, and a note on how.

    A row may be marked as interval-censored or left-censored only if the reader takes `intervals`.
    """
    if column is None:
        if mark is not None:
            question = f"{table.file}: ", Key("runout_mark"), " needs its column."
            raise ask(table.file, question, table.names, "runout_column")
        return marked, "marked in the lives" if marked.any() else ""
    marks = _marks(column)[: marked.size]
    texts = [text.casefold() for text in column.texts()[: marked.size]]
    if mark is None and _is_place(column):
        runout = np.array(list(map(_names_no_place, texts)))
        for index, text in enumerate(texts):
            if is_hole(text) and not (runout[index] or marked[index]):
                problem = 'the place is missing. Write it, or "none" for a run-out.'
                raise column.error(index, problem)
        marks = ["" if is_hole(t) and not _names_no_place(t) else t for t in texts]
    elif mark is None:
        for index, text in enumerate(marks):
            if _LEFT.fullmatch(_words(text)) or _BETWEEN.fullmatch(_words(text)):
                if not intervals:
                    problem = "is a life between two bounds, which only a sample can have."
                    remedy = "Give the life at which it failed."
                    raise column.error(index, f"{text!r} {problem} {remedy}")
                marks[index] = "failed"
            elif texts[index] == "none" and column.says("censoring", "censored", "censor", "cens"):
                marks[index] = "failed"
        runout = _interpret_marks(column, marks)
    else:
        wanted = _mark(tidy(str(mark)), column.notation)
        if not wanted and str(mark).strip():  # "none" and "-" are holes elsewhere
            wanted, marks = str(mark).strip().casefold(), texts
        runout = np.array([text == wanted for text in marks])
        if not runout.any():
            message = f"no cell of {column.title} is {mark!r}."
            warn_about(table.file, message, code="unmarked-runouts", key="runout_mark")
    for index in np.flatnonzero(marked & ~runout).tolist():
        if marks[index]:
            problem = f"{marks[index]!r} is a failure, but the life is marked as a run-out."
            raise column.error(index, f"{problem} Correct one of them.")
    shown = sorted({repr(text) for text, out in zip(marks, runout, strict=True) if out})
    runout = runout | marked
    return runout, f"by {' or '.join(shown[:3]) or 'no mark'} in {column.title}"


def _interpret_marks(column: Column, marks: list[str]) -> NDArray[np.bool_]:
    """Which marks mean a run-out. One that could mean either is an error."""
    polarity = polarity_of(column)
    present = set(marks) - {""}
    meaning: dict[str, bool] = {}
    for text in dict.fromkeys(filter(None, marks)):
        meanings = _meanings(text)
        if text in _YES | _NO or (text == "f" and "t" in present):
            if polarity is None:
                raise ambiguous(
                    f"{column.where(marks.index(text))}: {text!r} may mean a failure or a run-out.",
                    (' Name the column "failed" or "runout". Or: ', _REMEDY),
                )
            meaning[text] = (text in _YES) == polarity
        elif text in _LETTERS or text in _SIDES:
            meaning[text] = (_LETTERS | _SIDES)[text]
        elif len(meanings) == 1 and _is_plain(text):
            meaning[text] = meanings.pop()
        else:
            problem = f"{text!r:.60} is not known as a failure or a run-out. "
            raise column.error(marks.index(text), problem, _REMEDY)
    # Where only the run-outs are marked, the rest failed. Otherwise a blank is an omission.
    if "" in marks and not all(meaning.values()):
        raise column.error(marks.index(""), "the mark is missing. ", _REMEDY)
    return np.array([meaning.get(text, False) for text in marks])


def _is_plain(text: str) -> bool:
    """Whether every "no" or "not" in a text belongs to a known phrase, as in "no failure"."""
    return not re.search(rf"\b{_NOT}\b", _EITHER.sub("", _words(text))) and "?" not in text
