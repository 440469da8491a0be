"""The formats, which turn bytes into a `Table`, or into `Channels` that load on demand.

A format is any module here that has `recognises(head)`, which is given the file's first bytes. It
also has `read(stream, file, options)`, and `OPTIONS` if it uses any of those options. What no
format recognises is read by `text`, and a pandas table by `frames`.
"""

from fatiguekit.files.formats._channels import Abscissa, Channel, Channels
from fatiguekit.files.formats._table import ChooseColumn, Column, Options, Table, ask, listed

__all__ = [
    "Abscissa",
    "Channel",
    "Channels",
    "ChooseColumn",
    "Column",
    "Options",
    "Table",
    "ask",
    "listed",
]
