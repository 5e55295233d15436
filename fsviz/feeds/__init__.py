"""`fsviz watch`: a source gives messages, which become rows for a monitor, and then alerts."""

# Through it, `fsviz --live DIR` tells the dashboard whose state to show.
LIVE_VARIABLE = "FSVIZ_LIVE"
