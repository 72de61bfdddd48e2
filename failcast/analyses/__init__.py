"""The questions that failcast answers: a function and its result for each."""
