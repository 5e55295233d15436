"""The experiments of the Learn page, one a file. Each words its finding from what it measured."""
