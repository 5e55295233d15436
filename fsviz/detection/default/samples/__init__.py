"""`compare` for two samples of independent rows."""
