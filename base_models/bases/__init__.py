"""The base classes that derive a fit and a forecast from a model's mathematics."""
