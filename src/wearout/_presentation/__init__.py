"""Stage 7: results as text, HTML, data frames and R objects."""
