"""Stage 6: what a test found, as plain data."""
