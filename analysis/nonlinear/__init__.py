"""Numerical theory on the lattice's exact waves: Whitham's equations, shocks and stability."""
