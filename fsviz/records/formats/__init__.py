"""From bytes to a Table of cells, for each kind of file."""
