"""From users' text and files to a run, and back."""
