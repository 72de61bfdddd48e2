"""The testing done and to come: what `forecast` and `release` assume of it, and `allocate`."""
