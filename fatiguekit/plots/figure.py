"""A plot as a file for a paper. Matplotlib redraws what Bokeh would show, with no browser."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

import numpy as np

from fatiguekit import check
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.export import write_whole
from fatiguekit.messages import Key

_FORMATS = ("svg", "pdf", "png")
_PRINT_STYLE = {
    "font.size": 9,
    "axes.axisbelow": True,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}


def save_figure(
    plot: Any,
    path: str | os.PathLike[str],
    *,
    width_mm: float = 160,
    height_mm: float | None = None,
    dpi: float = 300,
) -> None:
    """Save a plot with its title and legend as SVG, PDF or PNG. It needs no browser.

    Args:
        plot: what `.plot()` gives, composed or restyled; a Chart; or an object that has `.plot()`.
        path: the file, whose extension gives the format.
        width_mm, height_mm: of the whole figure, in mm. By default the height suits the width.
        dpi: of a PNG, in dots per inch.

    >>> import tempfile, fatiguekit as fk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_figure(fk.SNCurve.eurocode(71), f"{folder}/curve.pdf", width_mm=85)
    """
    import holoviews as hv
    import matplotlib

    from fatiguekit.plots import _matplotlib, cell

    if not isinstance(path, str | os.PathLike) or Path(path).suffix[1:].lower() not in _FORMATS:
        rule = f" must end in .svg, .pdf or .png, but is {path!r:.100}."
        raise InputError(Key("path"), rule, code="unsupported-format")
    width = check.scalar("width_mm", check.between("width_mm", width_mm, 40, 600))
    if height_mm is not None:
        height_mm = check.scalar("height_mm", check.between("height_mm", height_mm, 30, 600))
    dpi = check.scalar("dpi", check.between("dpi", dpi, 50, 600))
    if type(plot).__module__.startswith("fatiguekit") and hasattr(plot, "plot"):
        plot = plot.plot()
    if not isinstance(plot, hv.core.Dimensioned) or cell.needs_panel(plot):
        rule = f" must be one picture, such as .plot() gives, not {plot!r:.60}."
        raise InputError(Key("plot"), rule, code="wrong-type")
    for message in cell.unlike_axes(plot):
        warn(DataWarning, message, code="mixed-axes")
    root, content = cell.figure_of(plot), io.BytesIO()
    with matplotlib.rc_context(_PRINT_STYLE), np.errstate(all="ignore"):  # type: ignore[arg-type]
        figure = _matplotlib.figure(root, width, height_mm)
        figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=dpi)
    write_whole(path, content.getvalue())
