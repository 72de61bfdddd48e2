"""Scripts that write tables and figures through the public API."""
