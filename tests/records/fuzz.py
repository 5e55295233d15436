"""Fuzz the reader: any bytes must give a sound Record or an InputError.

python -m tests.records.fuzz CORPUS_FOLDER -max_total_time=600 -artifact_prefix=CRASH_FOLDER/
"""

import gzip
import json
import random
import re
import sys
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fsviz.records"]):
    from tests.records import test_containers, test_layouts, test_long, test_sections, test_times
    from tests.records.files import CLEAN, TABLE, rows, zipped
    from tests.records.test_odd_input import read_soundly

WORDS = [
    *b", ; \t | \" ' # [ ] { } : - 0 1 -9999 1e308 -1e308 1e-320 inf nan null ON Bad Good".split(
        b" "
    ),
    *b"192 1,5 1.234 5kW 0x1F 24:00 12:00PM 9999-12-31 0001-01-01 1970-01-01 31/02/24".split(),
    *b"1709625600 45356.5 +14:00 Z time Date tag value quality label id Year Day Hour ms".split(),
    *(b"", b" ", b"\n", b"\r", b"\0", b"\xff\xfe", b"\xb0"),
]


def seeds():
    shapes = test_layouts.TIMED | test_layouts.UNTIMED | test_long.SHAPES | test_sections.SHAPES
    texts = [
        *shapes.values(),
        *(f"{names},a,b\n" + rows(cells + ",{a},{b}") for names, cells in test_times.WRITTEN),
        *(
            each if isinstance(each, str) else json.dumps(each)
            for each in test_containers.JSON_SHAPES.values()
        ),
    ]
    yield from (text.encode() for text in texts)
    yield from (gzip.compress(CLEAN.encode()), zipped({"a.csv": CLEAN}), TABLE.to_parquet())


def mutate(content, longest, seed):
    """Single bytes rarely change how a table is read, so also change words, lines and columns."""
    chance = random.Random(seed)
    pieces, lines = re.split(rb"([,;\t\n \"])", content), content.split(b"\n")
    match chance.randrange(6):
        case 0:
            pieces[chance.randrange(len(pieces))] = chance.choice(WORDS)
            content = b"".join(pieces)
        case 1:
            content = content.replace(chance.choice(pieces) or b",", chance.choice(WORDS))
        case 2:
            start, stop = sorted(chance.choices(range(len(lines) + 1), k=2))
            lines[start:stop] = chance.choice([[], lines[start:stop][::-1], lines[start:stop] * 2])
            content = b"\n".join(lines)
        case 3:
            place, words = chance.randrange(4), chance.choices(WORDS, k=2)
            table = [line.split(b",") for line in lines]
            for row in table[chance.randrange(2) :]:
                row[place : place + seed % 2] = [chance.choice(words)]
            content = b"\n".join(map(b",".join, table))
        case _:
            content = atheris.Mutate(content, longest)
    return content[:longest]


if __name__ == "__main__":
    warnings.simplefilter("error")
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, content in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(content)
    atheris.Setup([*sys.argv, "-max_len=4096", "-timeout=20"], read_soundly, custom_mutator=mutate)
    atheris.Fuzz()
