"""`fsviz fleet`: many records, each scanned by itself, and one ranking of them all."""
