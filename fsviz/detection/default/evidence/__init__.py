"""Step 3: for each sensor and candidate stretch, a row of evidence that is free of scale."""
