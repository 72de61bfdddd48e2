"""What happens to a fault once it is found: repair queues, and the process of debugging."""
