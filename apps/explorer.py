"""Weibull against log-normal, under five sliders."""

from fatiguekit.ui.explorer.page import Explorer
from fatiguekit.ui.frame import query

Explorer(query()).page.servable()
