"""The weighting rules, one a file."""
