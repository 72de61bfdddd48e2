"""The growth models, one family a file."""
