"""The ``nashload`` command: its subcommands and its exit statuses."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import click

from nashload._console import tolerate_any_encoding
from nashload._version import __version__
from nashload.cli.output import echo, note

# Command NAME is ``command`` in cli/NAME.py. Its summary stands here so that --help imports none of them.
_COMMANDS = {
    "run": "Let selfish tasks settle, and compare them with the optimum.",
    "replay": "Replay jobs as they arrived, and say what would shorten their waits.",
    "explain": "Say why selfishness costs what it does, and who pays.",
    "remedies": "Try lanes, tolls and shortest-first, with all jobs present at once.",
    "solve": "Find the assignment of least cost.",
    "equilibria": "Count the equilibria, and prove the best and the worst.",
    "sweep": "Run a scenario over a grid of parameters.",
    "verify": "Check the paper's theorems by machine.",
    "hunt": "Search for games with a large ratio.",
    "dashboard": "Watch the tasks move, in a browser.",
    "scenarios": "List the named scenarios and their parameters.",
    "export": "Write a game as JSON, as tables or for Gambit.",
    "compile": "Fill the compiler's cache ahead of time.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from nashload.game.errors import one_of

        if ctx.resilient_parsing and cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(
            f"nashload.cli.{one_of('command', cmd_name, _COMMANDS)}"
        ).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Examples:
  nashload run
  nashload run jobs.csv machines.csv --runs 20 --seed 0 --out results
  nashload replay jobs.swf machines.csv --utilization 0.8
  nashload remedies jobs.csv machines.csv
  nashload solve .test_durations 8 --objective makespan
  nashload equilibria --scenario two-heavy""",
)
@click.version_option(__version__, prog_name="nashload", message="%(prog)s %(version)s")
def _nashload() -> None:
    """Selfish load balancing: what does it cost when every task picks its own resource?"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 2 for a user's error and 130 after Ctrl-C."""
    tolerate_any_encoding()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *where, **more: note(str(message))
            return int(_nashload.main(arguments, prog_name="nashload", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show(usage := io.StringIO())
        echo(usage.getvalue().rstrip(), err=True)
        return 2
    except (click.Abort, KeyboardInterrupt) as stop:
        _report("interrupted.", stop.__cause__ or stop)
        return 130
    except MemoryError as error:
        _report("error: out of memory; try a smaller game", error)
        return 2
    except OSError as error:
        _drop_unwritable_output()
        place = "the output" if error.filename is None else error.filename
        _report(f"error: {place}: {error.strerror or error}", error)
        return 2
    except ValueError as error:
        from nashload.game.errors import NashloadError

        if not isinstance(error, NashloadError):
            raise
        _report(f"error: {error}", error)
        return 2


def _drop_unwritable_output() -> None:
    """Python would try to write it again as it exits, and then complain a second time."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report(message: str, error: BaseException) -> None:
    with suppress(OSError):  # If even this cannot be written, the exit status still tells.
        echo("\n".join([f"nashload: {message}", *getattr(error, "__notes__", [])]), err=True)
