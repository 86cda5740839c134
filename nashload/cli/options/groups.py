"""Help in groups, with the common options first."""

from collections.abc import Callable
from enum import Enum
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_FILES_HELP = """\
TASKS is a table or a trace with a row for each job. A job's weight is its size, usually its run time.
RESOURCES is a number of identical machines, or a table with a row for each. A machine's delay is 1 / speed:
with a delay of 2, every job takes twice as long. A job's latency is the time until it is done."""


class Group(Enum):
    """The headings of a command's help, in their order. A plain ``click.option`` is a common one."""

    COMMON = "Common options"
    OTHER_INPUT = "In place of TASKS and RESOURCES"
    READING = "Reading the files"
    DYNAMICS = "How the tasks choose"
    SEARCH = "Searching"
    RARE = "Rarely needed"


class _GroupedOption(click.Option):
    def __init__(self, *arguments: Any, group: Group, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.group = group


def option_in(group: Group, *names: str, **settings: Any) -> Decorator:
    """Return a ``click.option`` that `GroupedCommand` lists under a heading."""
    return click.option(*names, cls=_GroupedOption, group=group, **settings)


def together(*decorators: Decorator) -> Decorator:
    """Return one decorator that adds all these options, in this order."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


class GroupedCommand(click.Command):
    """A command whose help lists its options by `Group`, and explains TASKS and RESOURCES if it has them."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        if any("TASKS" in (parameter.metavar or "") for parameter in self.params):
            formatter.write_paragraph()
            with formatter.indentation():
                formatter.write_text(_FILES_HELP)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[Group, list[tuple[str, str]]] = {group: [] for group in Group}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                rows[getattr(parameter, "group", Group.COMMON)].append(row)
        for group in filter(rows.get, Group):
            with formatter.section(group.value):
                formatter.write_dl(rows[group])
