"""The command line. Commands import what they need, so that help comes at once."""

import io
import json
import logging
import shlex
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import byway
from byway.reports.result import Result
from byway.support.errors import InputError, SolverError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Source = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A scenario (.toml or .json), a benchmark, a map, or an example: "
        "gritting, parcels, waste.",
    ),
]
Stops = Annotated[
    Path | None, typer.Option(metavar="FILE", help="For a map: a CSV or Excel table of stops.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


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


@app.command()
def run(
    scenario: Source,
    policy: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="stick, rr1, return-first, reoptimize, or one that the scenario names; "
            "options follow as in reoptimize:latency=5,iterations=500.",
        ),
    ] = "reoptimize",
    seed: Annotated[int, typer.Option(metavar="N", help="Which random day to draw.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the trace and the summary here.")
    ] = None,
    stops: Stops = None,
    save_instances: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each replan's instance here, for `byway solve`."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop with an error if a solver fails.")
    ] = False,
    allow_code: Annotated[
        bool,
        typer.Option("--allow-code", help="Let the scenario name Python code or a program to run."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Simulate one day, and tell what happened."""
    from byway.reports.day import DAY_FILES
    from byway.support.files import check_writable

    loaded = (
        byway.new(scenario, stops=stops) if stops else byway.load(scenario, allow_code=allow_code)
    )
    if out:
        check_writable(out, DAY_FILES, loaded.files)
    day = byway.run(loaded, policy=policy, seed=seed, strict=strict, save_instances=save_instances)
    if out:
        day.save(out)
    _show(day, as_json)
    if out and not as_json:
        print(f"Saved     {', '.join(str(out / name) for name in DAY_FILES)}")
    raise typer.Exit(1 if day.summary["problems"] else 0)


@app.command()
def solve(
    scenario: Source,
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="From `byway solvers`, or module:name; with options as in abc:colony=20.",
        ),
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Search this long, repeatably.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Search this long instead.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the solver.")] = 0,
    warm_start: Annotated[bool, typer.Option(help="Begin from a saved instance's plan.")] = True,
    as_json: AsJson = False,
) -> None:
    """Plan the morning's routes, or solve a saved instance."""
    solution = byway.solve(
        scenario,
        solver=solver,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
        warm_start=warm_start,
    )
    _show(solution, as_json)


@app.command()
def check(
    scenario: Source,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Audit this trace against the scenario.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a scenario, or audit a trace of it."""
    verdict = byway.check(scenario, trace=trace)
    _show(verdict, as_json)
    raise typer.Exit(0 if verdict.summary["ok"] else 1)


@app.command()
def new(
    map_file: Annotated[
        Path,
        typer.Argument(metavar="MAP", help="OpenStreetMap, GraphML, GeoJSON, or a table of roads."),
    ],
    out: Annotated[Path, typer.Option(metavar="SCENARIO", help="The .toml file to write.")],
    stops: Stops = None,
    as_json: AsJson = False,
) -> None:
    """Write a first scenario for a map: deliveries to its stops, or else gritting."""
    _show(byway.check(byway.new(map_file, stops=stops, out=out)), as_json)
    if not as_json:
        print(f"Edit it as you like, then: byway run {shlex.quote(str(out))}")


@app.command()
def solvers(as_json: AsJson = False) -> None:
    """List the solvers, their options, and the features that each handles."""
    _show(byway.list_solvers(), as_json)


def _show(result: Result, as_json: bool) -> None:
    print(json.dumps(result.summary) if as_json else result)


def main() -> None:
    logging.basicConfig(format="byway: %(message)s")
    # So that being told to stop, like Ctrl-C, still ends a solver's program and tidies up files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="byway")
    except (InputError, SolverError) as error:
        print(f"byway: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
