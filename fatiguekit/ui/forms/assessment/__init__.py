"""The controls of the assessment page, step by step."""
