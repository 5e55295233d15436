"""Step 2: plain checks of each reading, which the other sensors can overrule and no model can."""
