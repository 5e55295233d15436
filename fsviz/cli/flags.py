"""Flags in titled sections, each of which reaches its command as one dictionary."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import click

FILE = click.Path(path_type=Path, readable=False)
STANDARD_STREAM = Path("-")


class Flag(click.Option):
    """Sets `key` in the dictionary named `section`, but only when it is given."""

    def __init__(self, section: str, key: str, *, spelled: str = "", **attributes: Any) -> None:
        spelling = spelled or f"--{key.replace('_', '-')}"
        super().__init__([spelling, f"{section}__{key}"], default=None, **attributes)
        self.section, self.key = section, key


class SectionedCommand(click.Command):
    def __init__(self, *arguments: Any, sections: dict[str, str], **attributes: Any) -> None:
        super().__init__(*arguments, **attributes)
        self.titles = sections

    def invoke(self, ctx: click.Context) -> Any:
        gathered: dict[str, dict[str, Any]] = {}
        for flag in self.params:
            if isinstance(flag, Flag):
                section = gathered.setdefault(flag.section, {})
                if (value := ctx.params.pop(str(flag.name))) not in (None, ()):
                    section[flag.key] = _flattened(value) if flag.multiple else value
        ctx.params |= gathered
        return super().invoke(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        def title(parameter: click.Parameter) -> str:
            return self.titles.get(getattr(parameter, "section", ""), "Options")

        order = ["Options", *self.titles.values()]
        parameters = sorted(self.get_params(ctx), key=lambda each: order.index(title(each)))
        for name, members in groupby(parameters, title):
            options = (each for each in members if isinstance(each, click.Option))
            if rows := [row for each in options if (row := each.get_help_record(ctx))]:
                with formatter.section(name):
                    formatter.write_dl(rows, col_max=26)


def _flattened(repeats: Iterable[Sequence[Any]]) -> tuple[Any, ...]:
    return tuple(item for items in repeats for item in items)


class Several(click.ParamType):
    """Values between commas. `Temp, °C` and `a\\,b` are single names; "" is no value at all."""

    name = "list"

    def __init__(self, each: click.ParamType = click.STRING) -> None:
        self.each = each

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        items = (item.replace("\\,", ",") for item in re.split(r"(?<!\\),(?! )", value))
        return [self.each.convert(item, param, ctx) for item in items if item]


def joined(values: Iterable[str]) -> str:
    """Spell values as `Several` takes them."""
    return ",".join(re.sub(r",(?! )", r"\\,", value) for value in values)


class Count(click.ParamType):
    name = "count"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not re.fullmatch(r"\d{1,18}", value):
            self.fail(f"{value!r} is not a whole number from 0 up.")
        return int(value)


class Span(click.ParamType):
    name = "span"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        rows = re.fullmatch(r"(\d{1,18}):(\d{1,18})", value)
        if not rows or int(rows[1]) >= int(rows[2]):
            self.fail(f"{value!r} is not a span of rows. Give START:STOP, such as 100:250.")
        return int(rows[1]), int(rows[2])


def several(metavar: str, each: click.ParamType = click.STRING) -> dict[str, Any]:
    """The attributes of a flag that takes a list, in one go or by being repeated."""
    return {"type": Several(each), "multiple": True, "metavar": f"{metavar},..."}


def explained(help: str, choices: Iterable[str] = (), default: object = None) -> str:
    """A line of help, followed by the choices and the default where there are any."""
    if choices:
        help += f" One of: {', '.join(choices)}."
    return help if default in (None, ()) else f"{help} Default: {default}."
