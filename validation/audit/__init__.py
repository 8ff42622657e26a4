"""Draw worlds at random, run the default calls, and check each claim against the truth.

`python -m validation.audit` runs it. Only the package's public names are used, so that any
release on `PYTHONPATH` can be audited on the same worlds.
"""
