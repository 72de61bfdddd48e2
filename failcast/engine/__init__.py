"""The one walk through time: fit the members at each origin, weigh them, and mix them."""
