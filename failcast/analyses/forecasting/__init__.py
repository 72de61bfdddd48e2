"""`forecast`: the next failures, and the count in a horizon."""
