"""Runs the examples of the README and the docs, and follows their links.

A page's Python blocks and `fsviz COMMAND` lines run in order, after the two that make the
manual's example files.
`<!-- not run -->` before a block skips it.
"""

import re
import shlex
from itertools import chain, islice, takewhile
from pathlib import Path

import click
import pytest

from fsviz.cli.program import COMMANDS, fsviz, run

CHECKOUT = Path(__file__).resolve().parents[1]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?P<skipped><!-- not run -->\s*)?^```(?P<language>\w*)\n(?P<code>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)


def examples(page):
    """Python as compiled code, and commands as lists of arguments."""
    text = page.read_text("utf-8")
    for block in BLOCK.finditer(text):
        if block["skipped"]:
            continue
        if block["language"] == "python":
            lines_above = "\n" * text.count("\n", 0, block.start("code"))  # for tracebacks
            yield compile(lines_above + block["code"], page, "exec")
        elif block["language"] in ("sh", "bash"):
            for line in block["code"].replace("\\\n", " ").splitlines():
                if line.startswith(tuple(f"fsviz {command}" for command in COMMANDS)):
                    words = shlex.split(line, comments=True)[1:]
                    yield list(takewhile(lambda word: word not in ("|", "||", "&&", ">"), words))


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def named(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=named)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for example in chain(islice(examples(CHECKOUT / "docs" / "python.md"), 2), examples(page)):
        if isinstance(example, list):
            assert run(example) == ("--fail-on-incident" in example), shlex.join(example)
        else:
            exec(example, names)


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_the_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_names_every_flag(command):
    text = "".join((CHECKOUT / "docs" / page).read_text("utf-8") for page in ("cli.md", "live.md"))
    documented = set(re.findall(r"--[\w-]+", text))
    parameters = fsviz.get_command(click.Context(fsviz), command).params
    flags = {each.opts[-1] for each in parameters if not getattr(each, "hidden", True)}
    assert flags <= documented
