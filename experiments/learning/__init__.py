"""Learn the constants of `auto`, from simulated logs and real ones."""
