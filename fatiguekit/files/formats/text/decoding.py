"""Text in any usual encoding, handed out in blocks of whole lines."""

import codecs
import io
import os
import re
from typing import BinaryIO

from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.faults import not_text, unreadable
from fatiguekit.messages import Key

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class TextFile:
    """An open text file. `encoding` names what the lines read so far were taken to be."""

    def __init__(self, stream: BinaryIO, encoding: str | None, file: str) -> None:
        encoding = encoding or _wide_encoding(stream.read(2000))
        stream.seek(0)
        if encoding:
            stream = io.BytesIO(_recoded(stream.read(), encoding, file))
        head = stream.read(4000)
        if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > len(head) / 50:
            raise not_text(file)
        stream.seek(len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0)
        # Two returns before a line feed come from translating line ends twice.
        if b"\r\r\n" in head or (b"\r" in head and b"\n" not in head[:-1]):
            content = stream.read().replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            stream = io.BytesIO(content.replace(b"\r", b"\n"))
        self.stream, self.file, self.encoding = stream, file, encoding or "UTF-8"

    def plain_path(self, least_bytes: int) -> str | None:
        """The path of a long file, if it has no quotation marks or zero bytes to mislead pandas."""
        path = getattr(self.stream, "name", None)
        if path is None or os.path.getsize(path) < least_bytes:
            return None
        buffer = bytearray(2**18)
        with open(path, "rb", buffering=0) as file:
            while size := file.readinto(buffer):
                if buffer.find(b'"', 0, size) >= 0 or buffer.find(b"\0", 0, size) >= 0:
                    return None
        return os.path.realpath(str(path))

    def block(self, size: int) -> bytes:
        """The next `size` bytes, and on to the end of a line outside quotation marks."""
        block = self.stream.read(size) + self.stream.readline()
        if b'"' in block and block.count(b'"') % 2:
            for _ in range(50):
                block += (line := self.stream.readline())
                if b'"' in line:
                    break
        if len(block) < size:  # DOS marks the end of a file with \x1a
            block = block.rstrip(b"\r\n\x1a")
        return block

    def lines(self, block: bytes, first: int) -> list[str]:
        """The lines of a block that starts at row `first`."""
        text = block.decode(errors="surrogateescape").replace("\r\n", "\n").replace("\r", "\n")

        def place(found: re.Match[str]) -> str:
            row = first + text.count("\n", 0, found.start())
            return f"{self.file}, row {row}"

        # Zero bytes pad cells in some exports. Before a digit they are a stretch of lost data.
        if "\0" in text and (lost := re.search(r"\0[-+.\d]", text)):
            raise unreadable(
                f"{place(lost)}: there are zero bytes among the numbers, so the file is damaged "
                "or is not text. Save it again as CSV."
            )
        # Bytes that are not UTF-8 are read as Windows-1252. Digits are the same in every code page.
        if not text.isascii() and re.search("[\udc80-\udcff]", text):
            foreign = re.search("(?=[^\0-\x7f]{0,2}[\udc80-\udcff])[^\0-\x7f]{3,20}", text)
            if foreign and self.encoding == "UTF-8":
                warn(
                    DataWarning,
                    f"{place(foreign)}: the text is not UTF-8, and as Windows-1252 it reads "
                    f"{foreign[0].translate(_WESTERN)!r}. Names and units may be wrong: give ",
                    (Key("encoding"), ', such as "cp1251" or "gbk".'),
                    code="unclear-encoding",
                )
            text, self.encoding = text.translate(_WESTERN), "Windows-1252 assumed"
        return text.replace("\0", "").removesuffix("\n").split("\n") if text else []


def _recoded(content: bytes, encoding: str, file: str) -> bytes:
    """The content in UTF-8."""
    try:
        return content.decode(encoding).encode()
    except (LookupError, TypeError):
        problem = f' cannot be {encoding!r:.60}. Give one such as "utf-8" or "cp1251".'
        raise InputError(f"{file}: ", Key("encoding"), problem, code="unknown-choice") from None
    except ValueError:
        problem = f"{file} is not {encoding} text, or is cut short. Change "
        raise unreadable(problem, Key("encoding"), ", or save it as UTF-8.") from None


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the zero bytes show it."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for zeros, others, order in ((head[1::2], head[::2], "LE"), (head[::2], head[1::2], "BE")):
        if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.1 * len(others):
            return f"UTF-16-{order}"
    return None
