"""The command line. Commands import what they need, so that help comes at once."""

import io
import logging
import signal
import sys
from typing import Annotated

import typer

from byway.cli import day, location, replay, studies
from byway.sim.policies.errors import PolicyError
from byway.support.errors import InputError, SolverError
from byway.support.gc_tuning import collect_seldom

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    day.run,
    studies.compare,
    studies.stress,
    replay.replay,
    day.report,
    day.new,
    location.generate,
    day.solve,
    location.locate,
    day.check,
    day.solvers,
    day.schema,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"byway {version('byway')}")
        raise typer.Exit


@app.callback()
def about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Simulate a fleet's day as it goes wrong, and reroute. Try: byway run gritting"""


def main() -> None:
    collect_seldom()
    logging.basicConfig(format="byway: %(message)s")
    # So that being told to stop, like Ctrl-C, still ends a solver's program and tidies up files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="byway")
    except (InputError, PolicyError, SolverError) as error:
        print(f"byway: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
