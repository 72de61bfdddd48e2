"""The questions that failcast answers. Each package has the call, its result and its prose."""
