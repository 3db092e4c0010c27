"""Many runs at once: grids of parameters, bisection for a boundary, and the table of results."""
