"""Many files as one record: alike files are read as one table, and the tables' sensors merged."""
