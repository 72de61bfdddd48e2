"""`release`: whether a target is met, and when testing can stop."""
