"""This project's theory, built on the lattice's exact waves: Whitham's equations, shocks and stability."""
