"""The questions that failcast answers, in numbers: each has its call and its result."""
