"""``nashload compile``."""

import click

from nashload.cli.output import echo


@click.command(
    epilog="""\b
Examples:
  nashload compile
  NUMBA_CACHE_DIR=/shared/numba nashload compile"""
)
def command() -> None:
    """Compile everything now, so that no later command waits for the compiler.

    This takes a few minutes, and suits the image of a container or the set-up of a cluster. The result is
    kept beside nashload's code, or in the folder that NUMBA_CACHE_DIR names. It serves machines with the same
    kind of processor, until nashload, Numba or Python is upgraded.
    """
    from nashload.analysis.warm_up import warm_up

    warm_up()
    echo("All kernels are compiled.")
