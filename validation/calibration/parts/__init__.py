"""The parts of the study. Each module lists its own in ``PARTS``."""
