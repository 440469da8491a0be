"""The fitting study: an S-N curve from tests, or a distribution from a sample."""
