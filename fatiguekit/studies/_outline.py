"""Refusing, in one pass over its text, TOML whose shape would hold up the parser."""

import re
from itertools import accumulate

from fatiguekit import limits
from fatiguekit.errors import InputError

# Closing quotes are optional, so that no text is scanned twice. The parser reports their absence.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_PART = r"[ \t]*+[\w-]++[ \t]*+"
_DEEP_KEY = re.compile(rf"(?:\.{_PART}){{{limits.STUDY_DEPTH}}}")
_LONG_WORD = re.compile(rf"(?<![\w-])[\w-]{{{limits.WORD_CHARACTERS + 1}}}")
_DOT_IN_A_KEY = re.compile(rf"\.(?={_PART}[.=])")
_REMEDY = "No study needs that. Check that this is the right file or link."


def check_outline(text: str) -> None:
    """Refuse text whose keys, words or brackets are past the limits."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "s" + "\n" * found[0].count("\n"), text)
    for pattern, fault in (
        (_DEEP_KEY, f"a dotted key of more than {limits.STUDY_DEPTH} parts"),
        (_LONG_WORD, f"a key or number of more than {limits.WORD_CHARACTERS:,} characters"),
    ):
        if found := pattern.search(bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"Line {line} of the study has {fault}. {_REMEDY}", code="over-limit")
    steps = (1 if bracket in "[{" else -1 for bracket in re.sub(r"[^][{}]+", "", bare))
    depth = max(accumulate(steps), default=0)
    limits.refuse_above(limits.STUDY_DEPTH, depth, "Depth of brackets in the study", _REMEDY)
    tables = bare.count("[") - bare.count("[[") + bare.count("{") + _DOT_IN_A_KEY.subn("", bare)[1]
    remedy = "Put long tables in files of their own."
    limits.refuse_above(limits.STUDY_TABLES, tables, "Tables and lists in the study", remedy)
