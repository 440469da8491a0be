"""Numerical methods that know nothing of fatigue."""
