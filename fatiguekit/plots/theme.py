"""The one theme. Colours follow Okabe and Ito's colour-blind-safe set, on light or dark."""

from dataclasses import dataclass, replace
from typing import Any, Literal

BLUE, ORANGE, GREEN, PURPLE = "#1f83c9", "#e06c0f", "#009e73", "#cc79a7"
GOLD, SKY, RED, GREY = "#c9a100", "#56b4e9", "#d6404e", "#8a8f98"

DASHES = {"solid": "", "dashed": "8 4", "dotted": "2 3", "dashdot": "8 3 2 3"}


@dataclass(frozen=True)
class Style:
    """How a layer of a chart looks.

    Args:
        color, dash, marker: a CSS colour, the line's pattern and the points' shape.
        width, size: of a line and of a marker, in pixels.
        alpha: the opacity, from 0 to 1, no unit.
        hollow: leave the markers unfilled.

    >>> Style(color="black", dash="dashed").but(width=1).dash
    'dashed'
    """

    color: str = BLUE
    dash: Literal["solid", "dashed", "dotted", "dashdot"] = "solid"
    width: float = 2.5
    alpha: float = 1.0
    marker: Literal["circle", "square", "diamond", "triangle"] = "circle"
    size: float = 8
    hollow: bool = False

    def but(self, **changes: Any) -> "Style":
        """The same style with some of its fields changed.

        Args:
            changes: fields of Style, by name and in their units.

        >>> Style().but(dash="dotted").dash
        'dotted'
        """
        return replace(self, **changes)


WEIBULL = Style(BLUE)
LOGNORMAL = Style(ORANGE, "dashed", marker="square")
FAMILY_STYLE = {"weibull": WEIBULL, "lognormal": LOGNORMAL}
"""The style of each family of distribution, which is the same in every chart."""

DATA = Style(GREEN)
GUIDE = Style(GREY, "dotted", width=1.5)
LIMIT = GUIDE.but(color=RED, dash="dashed")
SERIES = (
    Style(GREEN),
    Style(PURPLE, "dashed", marker="square"),
    Style(GOLD, "dashdot", marker="diamond"),
    Style(RED, "dotted", marker="triangle"),
    Style(SKY, "dashdot"),
    Style(GREY, "dashed"),
)
"""The styles of curves that are neither Weibull nor log-normal."""

COLOUR_MAP = "viridis"
