"""Files and tables in, Records out.

`reader` runs the steps: `formats` turns bytes into a Table of cells, `layouts` brings that into
shape, `times` stamps its rows, and `columns` finds the sensors and their numbers. `joining` makes
one record of many files. Each guess goes through an Account, where the user's options override it.
"""

from fsviz.records.formats.source import File
from fsviz.records.in_memory import from_table
from fsviz.records.names import name_key
from fsviz.records.options import READ_OPTIONS, ReadOption, ReadOptions
from fsviz.records.reader import read
from fsviz.records.record import Column, Guess, KnownAttack, Origin, Record

__all__ = [
    "READ_OPTIONS",
    "Column",
    "File",
    "Guess",
    "KnownAttack",
    "Origin",
    "ReadOption",
    "ReadOptions",
    "Record",
    "from_table",
    "name_key",
    "read",
]
