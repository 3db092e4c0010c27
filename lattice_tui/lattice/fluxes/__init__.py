"""Fluxes: scalar functions with their derivatives, integral, domain and corners. They know no lattice."""
