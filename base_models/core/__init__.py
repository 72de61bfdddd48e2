"""What a model is, and the bases that derive a fit and a forecast from its mathematics."""
