"""After the scan: what a sensor should have read, whom it follows, and how well it is guarded."""
