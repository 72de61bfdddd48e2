"""`simulate` and `backlog`: what a model with known parameters implies."""
