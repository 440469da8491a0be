"""Text for a terminal or a pipe: no control characters, and nothing that its encoding lacks."""

import re
import unicodedata
from typing import Any

from rich.console import Console
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹⁺⁻]+")
_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **{"×": "x", "·": "*", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "→": "->", "⁄": "/"},
    **{"√": "sqrt ", "∞": "infinity", "λ": "lambda", "Λ": "Lambda"},
}


class PlainConsole(Console):
    """A console that makes each string `printable` before layout, so that tables stay aligned."""

    def __init__(self, **options: Any) -> None:
        super().__init__(markup=False, highlight=False, emoji=False, **options)

    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(printable(text, self.encoding), **options)


def printable(text: str, encoding: str) -> str:
    """The text with control characters escaped, and what the encoding lacks spelt out."""
    text = _CONTROL.sub(lambda found: _escape_code(found[0]), text.replace("\r\n", "\n"))
    if _can_encode(text, encoding):
        return text
    text = _SUPERSCRIPT.sub(
        lambda run: (
            run[0] if _can_encode(run[0], encoding) else "^" + "".join(map(_in_ascii, run[0]))
        ),
        text,
    )
    return "".join(each if _can_encode(each, encoding) else _in_ascii(each) for each in text)


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _in_ascii(character: str) -> str:
    """The nearest ASCII for a character, such as "beta" for β, or else its escape code."""
    spelt = ""
    for part in unicodedata.normalize("NFKD", character):
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(part, ""))
        if part.isascii() or part in _SIGNS:
            spelt += _SIGNS.get(part, part)
        elif greek:
            spelt += greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        elif not unicodedata.combining(part):
            return _escape_code(character)
    return spelt or _escape_code(character)


def _escape_code(character: str) -> str:
    return character.encode("unicode_escape").decode()
