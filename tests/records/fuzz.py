"""Fuzz one parsing step, or the whole reader: any bytes must give a sound result or an InputError.

python -m tests.records.fuzz STEP FOLDER SECONDS

The seconds are the processor's. Each distinct failure leaves its input in FOLDER/failures.
"""

import gzip
import io
import json
import os
import random
import re
import sys
import tarfile
import time
import traceback
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fsviz.records"]):
    from fsviz.errors import InputError
    from tests.records import test_containers as containers
    from tests.records import test_declarations as declarations
    from tests.records import (
        test_keys,
        test_layouts,
        test_long,
        test_many_files,
        test_partial_times,
        test_quality,
        test_sections,
        test_times,
    )
    from tests.records.files import CLEAN, TABLE, rows, zipped
    from tests.records.steps import STEPS
    from tests.records.test_odd_input import read_soundly

NEXT_FILE = b"\n\f"
WORDS = [
    *b", ; \t | \" ' # [ ] { } : - 0 1 -9999 1e308 -1e308 1e-320 inf nan null ON Bad Good".split(
        b" "
    ),
    *b"192 1,5 1.234 5kW 0x1F 24:00 12:00PM 9999-12-31 0001-01-01 1970-01-01 31/02/24".split(),
    *b"1709625600 45356.5 +14:00 Z time Date tag value quality label id Year Day Hour ms".split(),
    *b"{ok} {fault} (Bad) 1.2K Mil 5* 1;2;3 [1,2] CST 12/31 Mar 1430 Start: Date: #fields".split(),
    *b"DOY Month machine values Valid status a_QC 0x80000000 Missing=-1 NODATA 100 CH1".split(),
    *(b"", b" ", b"\n", b"\r", b"\0", b"\xff\xfe", b"\xb0"),
]


def tables():
    shapes = [test_layouts.TIMED, test_layouts.UNTIMED, test_long.SHAPES, test_sections.SHAPES]
    for each in (*shapes, declarations.SHAPES, test_partial_times.SHAPES):
        yield from each.values()
    yield from (text for text, _ in test_keys.KEYED.values())
    for names, cells in test_times.WRITTEN:
        yield f"{names},a,b\n" + rows(cells + ",{a},{b}")
    for name, good, bad in test_quality.FLAGS:
        yield TABLE.assign(**{name: [bad] * 3 + [good] * 27}).to_csv(index=False)
    for each in containers.JSON_SHAPES.values():
        yield each if isinstance(each, str) else json.dumps(each)


def seeds(step):
    """Short ones for the single steps, which are then quick."""
    if step == "archives":
        with tarfile.open(fileobj=(tar := io.BytesIO()), mode="w:xz") as archive:
            archive.addfile(tarfile.TarInfo("a.csv"))
        inner = {"a.csv": CLEAN[:99], "b.gz": gzip.compress(b"1,2"), "c.zip": zipped({"d": "1"})}
        return [tar.getvalue(), *map(gzip.compress, [b"1", zipped(inner)]), zipped(inner)]
    if step == "typed":
        relay = b"--- file type: CFG ---\n%s--- file type: DAT ---\n%s"
        samples = declarations.SAMPLES.items()
        relays = [relay % (declarations.relay_settings(kind), each) for kind, each in samples]
        return [TABLE[:3].assign(c="x", d=b"\xff").to_parquet(store_schema=False), *relays]
    texts = [text.encode() for text in tables()]
    if step == "whole":
        sets = [each.values() for each in test_many_files.SETS.values()]
        plain = (each for each in sets if all(isinstance(file, str) for file in each))
        return texts + [NEXT_FILE.join(map(str.encode, each)) for each in plain]
    if step == "json":
        return [text for text in texts if text.startswith((b"{", b"["))]
    heads = [text.split(b"\n")[:7] for text in texts if not text.startswith((b"{", b"["))]
    if step in ("numbers", "times", "cells"):
        columns = (zip(*(line.split(b",") for line in head[-3:]), strict=False) for head in heads)
        heads = [column for each in columns for column in each] + [WORDS[n::9] for n in range(9)]
    return [b"\n".join(head) + b"\n" for head in heads]


def whole(content):
    read_soundly(content.split(NEXT_FILE)[:5] if NEXT_FILE in content else content)


def regrown(node, chance):
    """JSON with one branch replaced, wrapped or cut short."""
    keys = ["time", "ts", "value", "name", "id", "columns", "data", "index", "1709625600", ""]
    if isinstance(node, list | dict) and node and chance.random() < 0.75:
        key = chance.choice([*node] if isinstance(node, dict) else range(min(len(node), 3)))
        node[key] = regrown(node[key], chance)
        return node[:3] if isinstance(node, list) else node
    leaves = [None, True, 1.5, 7, float("nan"), "x", "2024-03-05 22:00", [], {}, [1] * 12]
    leaf, (one, other) = chance.choice(leaves), chance.sample(keys, 2)
    return chance.choice([leaf, [node, leaf], [leaf, node], [node] * 2, {one: node, other: leaf}])


def mutate(content, longest, seed):
    """Single bytes rarely change how a table is read, so also change words, lines and columns."""
    chance = random.Random(seed)
    pieces, lines = re.split(rb"([,;\t\n \"])", content), content.split(b"\n")
    if content.startswith((b"{", b"[")) and seed % 3:
        with suppress(ValueError, RecursionError):
            document = json.JSONDecoder().raw_decode(content.decode())[0]
            return json.dumps(regrown(document, chance)).encode()[:longest]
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


def main(step, folder, seconds):
    corpus, failures = Path(folder, step), Path(folder, "failures")
    for each in (corpus, failures):
        each.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(seeds(step)):
        (corpus / f"seed-{number}").write_bytes(content)
    run, tried, started = (STEPS | {"whole": whole})[step], 0, time.process_time()

    def attempt(content):
        nonlocal tried
        tried += 1
        try:
            run(content)
        except InputError:
            pass
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [each for each in frames if "/records/" in Path(each.filename).as_posix()][-1]
            name = f"{step}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            (failures / name).write_bytes(content)
        if (spent := time.process_time() - started) > float(seconds):
            print(
                f"{step}: {tried:,} inputs in {spent:.0f} s, {tried / spent:.0f} a second",
                flush=True,
            )
            os._exit(0)

    warnings.simplefilter("error")
    longest = 4096 if step in ("whole", "typed", "json") else 1024 if step == "archives" else 320
    flags = [f"-max_len={longest}", "-timeout=30", f"-artifact_prefix={failures}/"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
