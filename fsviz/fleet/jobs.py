"""One record's scan, and whether its result is there already."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import fsviz
from fsviz.case import Case, Investigation
from fsviz.case.result_json import result_json
from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.storage import Document


@dataclass(frozen=True, eq=False)
class Recipe:
    """What is the same for every record."""

    case: Case
    reference: Record | None

    def result(self, name: str, content: bytes) -> Document:
        """The JSON result. It runs on a worker, which may see none of our files."""
        record = fsviz.read(content, name=name, **self.case.reading.to_dict())
        found = fsviz.scan(record, reference=self.reference, **asdict(self.case.settings))
        case = self.case.for_inputs(record, self.reference)
        done = Investigation(case=case, record=record, reference=self.reference, result=found)
        result: Document = json.loads(result_json(done))
        return result

    @cached_property
    def digest(self) -> bytes:
        facts = fsviz.__version__, self.case, self.reference and self.reference.sha256
        return hashlib.sha256(repr(facts).encode()).digest()


@dataclass(frozen=True, eq=False)
class Job:
    name: str  # within the fleet's folder
    source: Path
    target: Path

    def content(self) -> bytes:
        try:
            return self.source.read_bytes()
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror}.") from None

    def earlier(self, recipe: Recipe) -> Document | None:
        """The result of an earlier run, if neither the file nor the options have changed."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            result: Document = json.loads(self.target.read_bytes())
            if result["made_from"] == made_from(recipe, self.content()):
                return result
        return None


def made_from(recipe: Recipe, content: bytes) -> str:
    return hashlib.sha256(recipe.digest + content).hexdigest()


def jobs_in(folder: Path, output: Path) -> list[Job]:
    """One for each file, in subfolders too. Hidden ones and the results are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder. Give one with a file for each plant.")
    results = output.resolve()
    if folder.resolve().is_relative_to(results):
        raise InputError(f"The results would mix with the records in {folder}. Choose another -o.")
    names = [
        path.relative_to(folder)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.resolve().is_relative_to(results)
    ]
    names = [name for name in names if not any(part.startswith(".") for part in name.parts)]
    if not names:
        raise InputError(f"{folder} holds no file. Give a folder with a file for each plant.")
    return [Job(name.as_posix(), folder / name, output / f"{name}.json") for name in names]
