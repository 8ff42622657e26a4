"""Account for every column: an unused one that could change the sample stops the run.

Each message names the option that uses the column, and ``--ignore``, which dismisses it.
"""
