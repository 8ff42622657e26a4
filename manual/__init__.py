"""Builds the manual's site from the README, docs/ and the docstrings."""
