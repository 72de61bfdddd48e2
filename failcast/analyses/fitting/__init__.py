"""`fit`: the trend, and models ranked."""
