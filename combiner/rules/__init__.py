"""The weighting rules, one idea a file."""
