"""Whether several groups age alike: lifetimes that differ in scale alone."""
