"""What a column holds: its numbers, its unit and its role."""
