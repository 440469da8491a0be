"""What the text of one cell is: a number, a time stamp, a hole or a word."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from fatiguekit import units
from fatiguekit.files.faults import ambiguous
from fatiguekit.messages import Option, Setting

_LONGEST = 80
_HOLE = re.compile(
    r"|[+-]?nan|n/?a|n\.a\.|<na>|nat|null|none|missing|[-–—?.]|--|#n/?[av]|#[a-z/0]+[!?]", re.I
)
_SIGNS = str.maketrans("−–‐‑’", "----'")
_EXPONENT = r"(?:(?:[eEdD]|\s?[x×*·]\s?10\^)(?P<power>[+-]?[0-9]{1,4}))?"
_PLAIN = {
    mark: re.compile(rf"(?P<digits>[+-]?(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)){_EXPONENT}")
    for mark in ".,"
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*([{mark}][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_STAMP = re.compile(
    r"(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d\d?[ -][A-Za-z]{3,9}[ -]\d{2,4})"
    r"([T ]+\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?([AP]M|Z|UTC|[-+]\d\d:?(\d\d)?))?)?"
    r"|\d+:\d\d(:\d\d)?([.,]\d+)?( ?[AP]M)?"
)
_MARK = re.compile(r"[-+*)→>]*|\(?(run.?out|r\.?o\.?)\)?|\([\w ]+\)", re.I)
_WITH_WORDS = re.compile(
    r"(?P<before>[<>≥≤~≈(]=?|(?:ca|approx|about|circa)\.?)?\s*"
    r"(?P<number>[-+−]?[.,]?\d(?:[\d.,']|\s(?=\d{3}))*(?:(?:[ed]|\s?[x×]\s?10\^|\^)[-+]?\d+)?)"
    r"\s*(?P<after>[^\d\s/].*)?",
    re.I,
)


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers. The other mark parts thousands only if this one is `certain`."""

    decimal: str = "."
    certain: bool = True

    def number(self, text: str) -> float | None:
        """The number that `text` spells, or None."""
        if len(text) > _LONGEST:
            return None
        if not text.isascii():
            text = units.plain(text).translate(_SIGNS)
        if match := _PLAIN[self.decimal].fullmatch(text):
            return float(f"{match['digits'].replace(',', '.')}e{match['power'] or 0}")
        if (match := _GROUPED[self.decimal].fullmatch(text)) and (self.certain or match[1] in " '"):
            return float(text.replace(match[1], "").replace(",", "."))
        if match := re.fullmatch(r"10\^([+-]?[0-9]{1,2})", text):
            return float(f"1e{match[1]}")
        return math.inf if text.lstrip("+-").lower() in ("inf", "infinity") else None


_POINT, _COMMA = Notation("."), Notation(",")


def tidy(text: str) -> str:
    """The cell's text without its padding, and with accents in one form."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "").strip()


def is_hole(text: str) -> bool:
    """Whether a cell is empty or marks a missing value, as NaN, "-" and #N/A do."""
    return _HOLE.fullmatch(text) is not None


@lru_cache(maxsize=4096)  # finding the layout asks about each early cell many times
def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return _POINT.number(text) is not None or _COMMA.number(text) is not None


def is_stamp(text: str) -> bool:
    """Whether a cell is a date, a time of day, or both."""
    return _STAMP.fullmatch(text) is not None


def is_value(text: str) -> bool:
    """Whether a cell is a bare number or a time stamp."""
    return is_number(text) or is_stamp(text)


def around_number(text: str) -> tuple[str, str, str] | None:
    """The parts of a cell such as ">1e7" or "12 MPa": what comes before, the number, and after."""
    match = _WITH_WORDS.fullmatch(units.plain(text)) if len(text) <= _LONGEST else None
    if not match or not is_number(match["number"]):
        return None
    return match["before"] or "", match["number"], match["after"] or ""


def holds_value(text: str) -> bool:
    """Whether a cell is a value, be it with a unit or a mark such as ">"."""
    if is_value(text):
        return True
    parts = around_number(text)
    return parts is not None and bool(_MARK.fullmatch(parts[2]) or units.is_unit(parts[2]))


def notation_of(
    cells: Iterable[tuple[int, str]], decimal: str | None, file: str, *, ambiguous_marks: str = ","
) -> Notation:
    """Find the decimal mark from cells, each given with its row.

    A number such as 1,234 shows nothing. If there are only such numbers, and their mark is among
    the `ambiguous_marks`, the user is asked.
    """
    if decimal:
        return Notation(decimal)
    votes: Counter[str] = Counter()
    unclear = None
    for row, cell in cells:
        if ("." in cell or "," in cell) and not is_stamp(cell):
            text = parts[1] if (parts := around_number(cell)) else cell
            point, comma = _POINT.number(text), _COMMA.number(text)
            if (point is None) != (comma is None):
                votes["," if point is None else "."] += 1
                if votes.total() == 100:
                    break
            elif point != comma and not unclear and any(mark in text for mark in ambiguous_marks):
                unclear = f"{file}, row {row}: {text} may mean {point:.10g} or {comma:.10g}."
    if votes:
        return Notation(votes.most_common(1)[0][0], certain=len(votes) == 1)
    if unclear:
        raise ambiguous(
            f"{unclear} Set ", Setting("decimal", "."), " or ", Option("decimal", ","), "."
        )
    return Notation(".", certain=False)
