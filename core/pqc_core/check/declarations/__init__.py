"""Checking top-level declarations, one at a time."""
