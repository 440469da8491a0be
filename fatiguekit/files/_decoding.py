"""Text in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re

from fatiguekit.errors import DataWarning, InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def to_utf8(content: bytes, encoding: str | None, file: str) -> tuple[bytes, str]:
    """The text as UTF-8 with \\n at the end of each line, and the name of the encoding it had."""
    encoding = encoding or _wide_encoding(content[:2000])
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, TypeError):
            message = f'encoding cannot be {encoding!r:.60}. Give one such as "utf-8" or "cp1251".'
            raise InputError(message) from None
        except ValueError:
            raise InputError(
                f"{file} is not {encoding} text, or is cut short. Give another encoding=, or save "
                "it as UTF-8."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    head = content[:4000]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > len(head) / 50:
        raise InputError(
            f"{file} is not text, xlsx, npy or RPC III. Save it as one of these, such as CSV."
        )
    if not encoding:
        content, encoding = _from_narrow(content, file)
    if b"\r" in content:
        content = _plain_line_ends(content)
    if b"\0" in content:
        content = _without_padding(content, file)
    return content, encoding


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for zeros, others, order in ((head[1::2], head[::2], "LE"), (head[::2], head[1::2], "BE")):
        if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.1 * len(others):
            return f"UTF-16-{order}"
    return None


def _from_narrow(content: bytes, file: str) -> tuple[bytes, str]:
    """UTF-8, with any byte that does not fit it read as Windows-1252. Digits are the same in all."""
    if content.isascii():
        return content, "UTF-8"
    try:
        content.decode()
    except UnicodeDecodeError:
        text = content.decode(errors="surrogateescape")
    else:
        return content, "UTF-8"
    if foreign := re.search("[\udc80-\udcff][^\0-\x7f]{2,20}", text[:100_000]):
        row = text.count("\n", 0, foreign.start()) + 1
        warn(
            DataWarning,
            f"{file}, row {row}: the text is not UTF-8, and as Windows-1252 it reads "
            f"{foreign[0].translate(_WESTERN)!r}. Names and units may be wrong: give the file's "
            'encoding=, such as "cp1251" or "gbk".',
        )
    text = re.sub("[\udc80-\udcff]+", lambda match: match[0].translate(_WESTERN), text)
    return text.encode(), "Windows-1252 assumed"


def _plain_line_ends(content: bytes) -> bytes:
    """Two returns before a line feed come from translating line ends twice, and end one line."""
    if b"\r\r\n" in content[:4000]:
        content = content.replace(b"\r\r\n", b"\n")
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _without_padding(content: bytes, file: str) -> bytes:
    """Zero bytes pad cells in some exports. Before a digit they are a stretch of lost data."""
    if lost := re.search(rb"\0[-+.\d]", content):
        row = content.count(b"\n", 0, lost.start()) + 1
        raise InputError(
            f"{file}, row {row}: there are zero bytes among the numbers, so the file is damaged or "
            "is not text. Save it again as CSV."
        )
    return content.replace(b"\0", b"")
