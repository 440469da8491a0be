"""Users' tables in, CSV out."""
