"""Probabilistic failure assessment, after JPL Publication 92-15."""
