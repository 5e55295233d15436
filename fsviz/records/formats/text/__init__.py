"""Text with one row per line: its encoding, its fields, its header, and its rows."""
