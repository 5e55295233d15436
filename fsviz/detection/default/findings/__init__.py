"""Step 5: the strongest findings are kept, dated, and put into words."""
