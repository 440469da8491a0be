"""The combined-loading study: a part under bending and tension at once."""
