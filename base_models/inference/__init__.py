"""What a log says of a fit: trend, goodness of fit, standard errors and intervals."""
