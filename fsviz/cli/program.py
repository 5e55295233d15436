"""The entry point: finds the command, and turns each way of ending into an exit status."""

import errno
import gc
import io
import os
import pkgutil
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

import click

from fsviz.cli import dashboard, terminal
from fsviz.cli.status import Status
from fsviz.errors import InputError

COMMANDS = {
    "scan": "Find which sensors lie in a file, and since when.",
    "watch": "Follow a live feed, and report each incident as it opens and ends.",
    "fleet": "Scan every file of a folder, and rank all their incidents.",
    "describe": "Show what is understood of a file.",
    "simulate": "Write a simulated record with a known attack.",
}
_STOPS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # no system has all three


class LazyCommands(click.Group):
    """Imports a command only to run it, so that `fsviz --help` need not wait for pandas."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(f"There is no command {cmd_name!r}. Use one of: {', '.join(COMMANDS)}.")
        command: click.Command = pkgutil.resolve_name(f"fsviz.cli.{cmd_name}:{cmd_name}")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=LazyCommands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The dashboard's port. The first free one from 8501 when absent.",
)
@click.option("--address", help="The address to listen on. 127.0.0.1 when absent.")
@click.option(
    "--allow-host",
    "hosts",
    multiple=True,
    metavar="NAME",
    help="Answer to this host name too, as behind a proxy. May be repeated.",
)
@click.option(
    "--live",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="On the Live page, show the `fsviz watch` that has this --state.",
)
@click.version_option(package_name="fsviz", message="fsviz %(version)s")
@click.pass_context
def fsviz(
    ctx: click.Context,
    port: int | None,
    address: str | None,
    hosts: Sequence[str],
    live: Path | None,
) -> None:
    """Find which sensors are lying, since when, and what they should have read.

    With no command, start the dashboard.
    """
    if ctx.invoked_subcommand is None:
        dashboard.serve(port, address, hosts, live)
    elif port is not None or address or hosts or live:
        ctx.fail("--port, --address, --allow-host and --live are for the dashboard alone.")


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        with fsviz.make_context("fsviz", list(arguments)) as context:
            fsviz.invoke(context)
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.UsageError as error:
        hint = f" See `{error.ctx.command_path} --help`." if error.ctx else ""
        return _refuse(error.format_message() + hint)
    except InputError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("There is not enough memory. Use fewer rows or fewer sensors.")
    except KeyboardInterrupt:
        terminal.remark("Interrupted.")
        return Status.INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.PIPE_CLOSED
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            return _refuse("There is no space left for the output. Send it elsewhere.")
        for line in traceback.format_exc().splitlines():
            terminal.remark(line)
        terminal.error("This is a fault in fsviz, not in your input.")
        return Status.FAULT
    return Status.DONE


def _refuse(message: str) -> Status:
    terminal.error(message)
    return Status.BAD_INPUT


def main() -> None:
    # Unwind on `kill` or a closed terminal as on Ctrl+C, which clears away a file being written.
    for stop in signal.Signals:
        if stop.name in _STOPS and signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()  # or Python walks every library once more on its way out
    sys.exit(status)
