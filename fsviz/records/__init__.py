"""Files and tables in, Records out.

`reader` runs the steps: `formats` turns bytes into a Table of cells, `layouts` brings that into
shape, `times` stamps its rows, and `columns` finds the sensors and their numbers. Each guess on the
way goes through an Account, which lets the user's options override it.
"""

from fsviz.records.in_memory import from_table
from fsviz.records.names import name_key
from fsviz.records.options import READ_OPTIONS, ReadOption, ReadOptions
from fsviz.records.reader import read
from fsviz.records.record import Column, Guess, KnownAttack, Record

__all__ = [
    "READ_OPTIONS",
    "Column",
    "Guess",
    "KnownAttack",
    "ReadOption",
    "ReadOptions",
    "Record",
    "from_table",
    "name_key",
    "read",
]
