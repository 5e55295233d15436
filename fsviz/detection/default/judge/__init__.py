"""Step 4: one learned judge weighs the evidence."""
