"""Samples of lives or Miner sums, and the distributions fitted to them."""
