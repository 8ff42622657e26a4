"""Design tools: efficacy, power and sample size."""
