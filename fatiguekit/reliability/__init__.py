"""Reliability: distributions, interference, retirement, combined loading and inspection."""
