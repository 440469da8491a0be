"""Readers of users' tables and records, and the writing of files."""
