"""The score route: tests of a constant hazard on failures known only to an interval."""
