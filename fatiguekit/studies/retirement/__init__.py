"""The retirement study: the life of a fleet's part under a spectrum of usage."""
