"""Where a reader's bytes come from: a path, or an upload that never touches the disk."""

import os
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True)
class Upload:
    """A file held in memory. Its name is only ever shown, never opened."""

    name: str
    content: bytes = field(repr=False)


Source: TypeAlias = str | os.PathLike[str] | Upload
