"""The theories study: Miner's rule beside its rivals."""
