"""All that a notebook needs: charts, the theme, sliders that redraw in place, and exercises.

Readers keep their changed copies of the notebooks, so these names are public.
"""

from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Field, Line, Notes, Points, Rule
from fatiguekit.plots.report import charts as result_charts
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, GUIDE, LOGNORMAL, SERIES, WEIBULL, Style
from fatiguekit.ui.exercises import Exercise
from fatiguekit.ui.notebook import interact, show, start, table, warnings_shown

__all__ = [
    "DATA",
    "FAMILY_STYLE",
    "GUIDE",
    "LOGNORMAL",
    "SERIES",
    "WEIBULL",
    "Axis",
    "Band",
    "Bars",
    "Chart",
    "Exercise",
    "Field",
    "Line",
    "Notes",
    "Points",
    "Rule",
    "Style",
    "interact",
    "result_charts",
    "show",
    "start",
    "table",
    "warnings_shown",
]
