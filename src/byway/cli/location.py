"""The commands for choosing depots, and for making random scenarios."""

from pathlib import Path
from typing import Annotated

import typer

import byway
from byway.cli import shared
from byway.cli.shared import check_open, settings_of, show, show_new, show_report
from byway.support.errors import InputError


def locate(
    scenario: shared.Source,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="nsga2, mopso, or for a few tasks milp.")
    ] = "nsga2",
    iterations: shared.Iterations = None,
    time_limit: shared.TimeLimit = None,
    seed: shared.SolverSeed = 0,
    designs: Annotated[int, typer.Option(metavar="N", help="The most designs to keep.")] = 20,
    risk_weight: Annotated[
        float,
        typer.Option(metavar="WEIGHT", help="How much it counts that times vary with traffic."),
    ] = 1.0,
    settings: shared.Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report and each design here.")
    ] = None,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Choose depots and routes, trading cost against service times."""
    from byway.reports.pareto_front import FRONT_FILES
    from byway.reports.saving.folder import check_folder

    check_open(out, open_it)
    loaded = byway.load(scenario, overrides=settings_of(settings))
    if out:
        check_folder(out, "locate", FRONT_FILES, loaded.files)
    front = byway.locate(
        loaded,
        method=method,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
        designs=designs,
        risk_weight=risk_weight,
    )
    if out:
        front.save(out)
    show(front, as_json)
    show_report(out, as_json, open_it)


def generate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="cold-chain or depots.")],
    out: shared.NewScenario,
    tasks: Annotated[int, typer.Option(metavar="N", help="How many customers.")] = 30,
    seed: Annotated[int, typer.Option(metavar="N", help="Which random scenario.")] = 0,
    clusters: Annotated[
        int | None, typer.Option(metavar="N", help="cold-chain: groups of customers (4).")
    ] = None,
    cabins: Annotated[
        str | None,
        typer.Option(metavar="N,N", help="cold-chain: each vehicle's cabins, as in 8,7."),
    ] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write a random scenario, for experiments."""
    try:
        counts = None if cabins is None else [int(count) for count in cabins.split(",")]
    except ValueError:
        raise InputError(f"cabins: must be whole numbers, as in 8,7, not {cabins!r}") from None
    made = byway.generate(kind, tasks=tasks, seed=seed, clusters=clusters, cabins=counts, out=out)
    show_new(byway.check(made), out, as_json, "locate" if kind == "depots" else "run")
