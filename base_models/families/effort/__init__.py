"""Models that find faults in step with testing effort."""
