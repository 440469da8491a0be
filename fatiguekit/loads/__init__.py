"""Loads: spectra, histories, synthesis and rainflow counting."""
