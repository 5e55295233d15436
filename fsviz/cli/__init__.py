"""The `fsviz` command."""

from fsviz.cli.program import main

__all__ = ["main"]
