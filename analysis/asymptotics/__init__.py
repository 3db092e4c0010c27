"""The paper's theory: small, long or weakly nonlinear waves, in closed form."""
