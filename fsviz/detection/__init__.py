"""From readings to results: `api` is the way in, `witness` and `windowed` are the two detectors."""
