"""Weibull against log-normal, under five sliders."""

from fatiguekit.ui.explorer.page import ExplorerPage

ExplorerPage().servable()
