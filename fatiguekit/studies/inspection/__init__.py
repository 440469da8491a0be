"""The inspection study: how often to look for cracks."""
