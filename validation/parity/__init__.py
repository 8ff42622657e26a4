"""The package against the R reference, through rpy2."""
