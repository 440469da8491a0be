"""The B-life study: from a few tests to a life that few parts fall short of."""
