"""One visitor's uploads: as they arrive in pieces, in use, and set aside."""

import base64
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.ui import upload_paths


@dataclass(frozen=True)
class BrowserUpload(Upload):
    """An upload from a browser, which keeps a copy under `token` to send after a reload."""

    token: str = ""


class UploadStore:
    """One visitor's uploaded files, by their paths."""

    def __init__(self) -> None:
        self.in_use: dict[str, Upload] = {}
        self.inactive: dict[str, Upload] = {}
        """The files of a source that the user has switched from, kept in case they switch back."""
        self._arriving: dict[str, list[bytes]] = {}

    def add_piece(self, token: str, text: str) -> None:
        """Keep the next base64 piece of the file that has this token."""
        piece = base64.b64decode(text)
        size = len(piece) + sum(len(each) for pieces in self._arriving.values() for each in pieces)
        if size <= limits.KEPT_BYTES:
            self._arriving.setdefault(token, []).append(piece)

    def arrived(self, files: Iterable[dict[str, Any]], limit: int) -> list[Upload]:
        """The files whose pieces have come. The browser sends none of any that are too large."""
        given, arriving, self._arriving = list(files), self._arriving, {}
        remedy = "Run the study from the command line, which has no such limit."
        if (size := sum(int(file["size"]) for file in given)) > limit:
            names = ", ".join(str(file["name"])[:60] for file in given[:3])
            raise InputError(
                f"{names} was not uploaded: {size / 1e6:,.1f} MB is over the limit of "
                f"{limit / 1e6:,.0f} MB. {remedy * (limit > limits.STUDY_BYTES)}".strip(),
                code="over-limit",
            )
        found: list[Upload] = []
        for file in given:
            name, content = str(file["name"])[:250], b"".join(arriving.get(file["token"], ()))
            if len(content) != file["size"]:
                raise InputError(
                    f"{name} did not arrive whole. Upload it again.", code="unreadable-file"
                )
            name = name if "key" in file else PureWindowsPath(name).name
            found.append(BrowserUpload(name, content, file["token"]))
        return found

    def restore(self, kept: list[dict[str, Any]]) -> None:
        """Take back the files that `kept()` described. The next run sets aside those not in use."""
        for entry, file in zip(kept, self.arrived(kept, limits.KEPT_BYTES), strict=True):
            self.in_use[entry["key"]] = file

    def use(self, uploads: dict[str, Upload], names: list[str]) -> None:
        """Put `uploads` in use, and forget the inactive files that `names` would also match."""
        stale = upload_paths.in_use(self.inactive, names)
        self.in_use, self.inactive = (
            uploads,
            {k: v for k, v in self.inactive.items() if k not in stale},
        )

    def keep_for(self, names: list[str]) -> None:
        """Have in use what these names stand for, and set the rest aside while there is room."""
        wanted = upload_paths.in_use(self.all(), names)
        self.inactive = {k: v for k, v in self.all().items() if k not in wanted}
        self.in_use = wanted
        while (
            self.inactive and sum(len(f.content) for f in self.all().values()) > limits.KEPT_BYTES
        ):
            del self.inactive[next(iter(self.inactive))]

    def all(self) -> dict[str, Upload]:
        return self.inactive | self.in_use

    def kept(self) -> list[dict[str, Any]]:
        """A description of each file, by which the browser can send it again after a reload."""
        return [
            {"token": file.token, "key": key, "name": file.name, "size": len(file.content)}
            for key, file in self.all().items()
            if isinstance(file, BrowserUpload)
        ]
