"""Step 4: one small network gives each channel's odds of lying, in each block of rows."""
