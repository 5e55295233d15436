"""`python -m fsviz`, for when the `fsviz` command is not on the path."""

from fsviz.cli import main

if __name__ == "__main__":
    main()
