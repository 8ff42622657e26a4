"""Repaired systems: whether repairs come ever more often, and how many a system has had."""
