"""One run: describe it, step it, record it and store it."""
