"""Materials: S-N curves, mean-stress corrections and fits to test data."""
