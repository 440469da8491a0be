"""Classes of a histogram: by two columns of edges, by one, or by labels such as "10-20"."""

import re

import numpy as np

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.files.formats import Column
from fatiguekit.files.formats.cells import Notation

LOWER = ("min", "minimum", "from", "lower", "low", "lo", "start", "left", "von", "untere")
UPPER = ("max", "maximum", "to", "upper", "high", "hi", "end", "right", "bis", "obere")
_NUMBER = r"[-+]?\d[\d.,]*?(?:e[-+]?\d+)?"
_LABEL = re.compile(
    rf"({_NUMBER})\s*(?:-|–|—|to|bis|\.\.\.?|~)\s*({_NUMBER})(?:\s*[^\W\d]+)?"
    rf"|[(\[]({_NUMBER})(?:,\s+|;\s*)({_NUMBER})[)\]]",
    re.I,
)


def edges_of(text: str, notation: Notation) -> tuple[float, float] | None:
    """The two edges in a label.

    >>> edges_of("-20 to -10", Notation()), edges_of("(0, 2.5]", Notation())
    ((-20.0, -10.0), (0.0, 2.5))
    """
    match = _LABEL.fullmatch(units.plain(text)) if len(text) < 80 else None
    if not match or notation.number(text) is not None:
        return None
    low, high = (notation.number(part) for part in match.groups() if part)
    return (low, high) if low is not None and high is not None and low < high < 1e100 else None


def is_labelled(column: Column) -> bool:
    """Whether most cells are labels of classes."""
    if column.cells.dtype != object or column.is_stamps:
        return False
    texts = column.texts()[:100]
    return 2 * sum(edges_of(text, column.notation) is not None for text in texts) > len(texts)


def labelled_edges(column: Column) -> tuple[Array, Array]:
    """The lower and the upper edge in each cell's label."""
    edges = [edges_of(text, column.notation) for text in column.texts()]
    column.require([pair is not None for pair in edges], "a class with both edges, such as 10-20")
    low, high = np.array(edges, dtype=float).T
    return low, high


def find_edges(columns: list[Column]) -> tuple[Column, Column] | None:
    """The one column headed as a lower edge and the one headed as an upper edge."""
    lows = [c for c in columns if c.says(*LOWER) and not c.says(*UPPER)]
    highs = [c for c in columns if c.says(*UPPER) and not c.says(*LOWER, "peak to peak")]
    return (lows[0], highs[0]) if len(lows) == len(highs) == 1 else None


def are_classes(low: Array, high: Array, *, or_apart: bool) -> bool:
    """Whether the intervals touch, or with `or_apart` are equally wide and do not overlap.

    The extremes of cycles do neither.
    """
    order = np.argsort(low)
    starts, ends, widths = low[order][1:], high[order][:-1], high - low
    even = (
        bool(np.all(starts >= ends)) and np.allclose(widths, widths[0], 1e-3, 0) and widths[0] > 0
    )
    return low.size > 2 and bool((even and or_apart) or np.allclose(starts, ends, 1e-6, 0))


def centres_from(column: Column, edges: Array, upper: bool) -> Array:
    """The centres of classes with one edge given. The outermost is as wide as the next."""
    levels, place = np.unique(edges, return_inverse=True)
    column.require(levels.size > 1 or np.zeros(edges.size, bool), "one of at least two edges")
    widths = np.diff(levels)
    if upper:
        return np.asarray((levels - np.append(min(widths[0], abs(levels[0])), widths) / 2)[place])
    return np.asarray((levels + np.append(widths, widths[-1]) / 2)[place])
