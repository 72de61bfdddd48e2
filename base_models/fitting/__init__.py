"""The general search for a model's parameters, where no closed form applies."""
