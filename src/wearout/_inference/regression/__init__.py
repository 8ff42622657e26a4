"""The constant hazard ``exp(x b)``: its fit, its score tests and their null law."""
