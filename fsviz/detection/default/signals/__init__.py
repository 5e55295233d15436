"""Step 1: readings become signals that can be regressed on each other."""
