"""The controls of the B-life page, step by step."""
