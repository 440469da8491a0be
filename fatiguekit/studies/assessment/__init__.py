"""The assessment: load → damage → probability of failure, on the user's own data."""
