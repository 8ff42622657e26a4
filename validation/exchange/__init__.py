"""Reference values and results as JSON, and their comparison. Nothing here needs R."""
