"""The Live page: a feed that is watched, or a record that is played as one."""
