"""All that a notebook needs: charts, the theme, sliders that redraw in place, and exercises.

Readers keep their changed copies of the notebooks, so these names are public.
"""

from fatiguekit.notebook.controls import explorer, interact
from fatiguekit.notebook.display import show, start, table, warn_of, warnings_shown
from fatiguekit.notebook.exercises import Choice, Exercise, FunctionExercise
from fatiguekit.notebook.sample_files import sample_file
from fatiguekit.plots.chart import Axis, Band, Bars, Chart, Field, Line, Notes, Points, Rule
from fatiguekit.plots.theme import DATA, FAMILY_STYLE, GUIDE, LOGNORMAL, SERIES, WEIBULL, Style
from fatiguekit.studies.report import charts as result_charts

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
    "Choice",
    "Exercise",
    "Field",
    "FunctionExercise",
    "Line",
    "Notes",
    "Points",
    "Rule",
    "Style",
    "explorer",
    "interact",
    "result_charts",
    "sample_file",
    "show",
    "start",
    "table",
    "warn_of",
    "warnings_shown",
]
