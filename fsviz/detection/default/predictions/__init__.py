"""Step 3: each channel is predicted from the others, in several ways."""
