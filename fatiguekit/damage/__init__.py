"""Damage: Miner's rule, spectral methods, other theories and crack growth."""
