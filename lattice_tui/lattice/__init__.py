"""What a problem is: the model, the initial data and the boundary."""
