"""Tests of whether lifetimes age."""
