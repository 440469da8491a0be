"""The formats, which turn bytes into one `Table`. The readers above give it meaning.

A format is a module here whose name has no leading underscore, and is found by being here. It has
`recognises(head)`, which is given the file's first bytes, and `read(stream, file, options)`. What
no other format recognises is read as text.
"""

from fatiguekit.files.formats._table import ChooseColumn, Column, Options, Table, ask

__all__ = ["ChooseColumn", "Column", "Options", "Table", "ask"]
