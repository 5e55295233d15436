"""Finding the time in a table, reading it, and putting the rows in its order."""
