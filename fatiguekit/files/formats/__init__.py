"""The formats, which turn bytes into a `Table`, or into `Channels` that load on demand.

A format is a module here whose name has no leading underscore, and is found by being here. It has
`recognises(head)`, which is given the file's first bytes; `OPTIONS`, the reader options that it
uses; and `read(stream, file, options)`. What no other format recognises is read as text.
"""

from fatiguekit.files.formats._channels import Channels
from fatiguekit.files.formats._table import ChooseColumn, Column, Options, Table, ask, listed

__all__ = ["Channels", "ChooseColumn", "Column", "Options", "Table", "ask", "listed"]
