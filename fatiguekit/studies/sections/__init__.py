"""The tables that several kinds of study share: the load, the curve, tests and a sample."""
