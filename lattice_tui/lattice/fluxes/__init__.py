"""Fluxes: scalar functions with their derivatives, integral, domain and kinks. They know no lattice."""
