"""What a model, a fit, a process and a predictive distribution are. Nothing here estimates."""
