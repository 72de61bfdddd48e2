"""Weights and mixtures."""
