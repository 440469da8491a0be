"""Results as charts, in one theme."""
