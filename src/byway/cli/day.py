"""The commands about a single day or plan."""

import json
from pathlib import Path
from typing import Annotated

import typer

import byway
from byway.cli import shared
from byway.cli.shared import check_open, settings_of, show, show_new, show_report
from byway.reports.saving.folder import CREW_FILES, check_folder

Stops = Annotated[
    Path | None, typer.Option(metavar="FILE", help="For a map: a CSV or Excel table of stops.")
]


def run(
    scenario: shared.Source,
    policy: shared.Policy = "reoptimize",
    seed: Annotated[int, typer.Option(metavar="N", help="Which random day to draw.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the report, route sheets and trace here."),
    ] = None,
    settings: shared.Settings = None,
    stops: Stops = None,
    save_instances: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each replan's instance here, for `byway solve`."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop with an error if a solver or policy fails.")
    ] = False,
    allow_code: shared.AllowCode = False,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Simulate one day, and tell what happened."""
    from byway.reports.day import DAY_FILES

    check_open(out, open_it)
    source = byway.new(scenario, stops=stops) if stops else scenario
    loaded = byway.load(source, overrides=settings_of(settings), allow_code=allow_code)
    if out:
        check_folder(out, "run", DAY_FILES, loaded.files)
    day = byway.run(loaded, policy=policy, seed=seed, strict=strict, save_instances=save_instances)
    if out:
        day.save(out)
    show(day, as_json)
    _show_crew_files(out, as_json)
    show_report(out, as_json, open_it)
    raise typer.Exit(1 if day.summary["problems"] else 0)


def solve(
    scenario: shared.Source,
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="From `byway solvers`, or module:name; with options as in abc:colony=20.",
        ),
    ] = None,
    iterations: shared.Iterations = None,
    time_limit: shared.TimeLimit = None,
    seed: shared.SolverSeed = 0,
    warm_start: Annotated[bool, typer.Option(help="Begin from a saved instance's plan.")] = True,
    settings: shared.Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report and route sheets here.")
    ] = None,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Plan the morning's routes, or solve a saved instance."""
    from byway.reports.solution import SOLUTION_FILES

    check_open(out, open_it)
    if out:
        check_folder(out, "solve", SOLUTION_FILES, [Path(scenario)])
    solution = byway.solve(
        byway.load(scenario, overrides=settings_of(settings)) if settings else scenario,
        solver=solver,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
        warm_start=warm_start,
    )
    if out:
        solution.save(out)
    show(solution, as_json)
    _show_crew_files(out, as_json)
    show_report(out, as_json, open_it)


def _show_crew_files(out: Path | None, as_json: bool) -> None:
    written = [str(out / name) for name in CREW_FILES if (out / name).exists()] if out else []
    if written and not as_json:
        print(f"For crews {', '.join(written)}")


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that --out has written.")],
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Make a folder's report.html again from its stored results."""
    page = byway.report(folder)
    if as_json:
        print(json.dumps({"report": str(page)}))
    show_report(folder, as_json, open_it)


def check(
    scenario: shared.Source,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Audit this trace against the scenario.")
    ] = None,
    settings: shared.Settings = None,
    as_json: shared.AsJson = False,
) -> None:
    """Check a scenario, or audit a trace of it."""
    result = byway.check(byway.load(scenario, overrides=settings_of(settings)), trace=trace)
    show(result, as_json)
    raise typer.Exit(0 if result.summary["ok"] else 1)


def new(
    map_file: Annotated[
        Path,
        typer.Argument(
            metavar="MAP", help="OpenStreetMap, GraphML, a GIS layer or a table of roads."
        ),
    ],
    out: shared.NewScenario,
    stops: Stops = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write a first scenario for a map: deliveries, or gritting."""
    show_new(byway.check(byway.new(map_file, stops=stops, out=out)), out, as_json)


def schema(as_json: shared.AsJson = False) -> None:
    """Print the scenario format as a JSON Schema."""
    from byway.scenarios.json_schema import json_schema

    print(json.dumps(json_schema(), indent=None if as_json else 2))


def solvers(as_json: shared.AsJson = False) -> None:
    """List the solvers, with their options and features."""
    show(byway.list_solvers(), as_json)
