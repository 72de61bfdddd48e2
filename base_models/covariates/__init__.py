"""Failures against the testing that was done: covariate models, and the effort clock."""
