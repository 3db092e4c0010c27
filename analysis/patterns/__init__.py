"""A step's solution as a sequence of waves. Each kind of wave has a module, and wave curves combine them."""
