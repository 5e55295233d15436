"""The figures of docs/detector.md."""
