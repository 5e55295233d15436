"""A record that is still being written: rows go in, and incidents open, grow and close."""
