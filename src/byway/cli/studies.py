"""The commands that run many days."""

from pathlib import Path
from typing import Annotated

import typer

import byway
from byway.cli import shared
from byway.cli.shared import POLICY_HELP, SOURCE_HELP, check_open, settings_of, show, show_report

FirstSeed = Annotated[int, typer.Option(metavar="N", help="The seed of the first day.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Processes; by default, one a core.")]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep the study here; run it again to resume.")
]
MODE_HELP = (
    "each-road closes each road in turn; each-vehicle loses each vehicle; each-facility closes "
    "each tip or salt barn; worst-case searches for the few that hurt most together; "
    "sweep makes mishaps more likely until service fails."
)


def compare(
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO...", help=SOURCE_HELP)],
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=f"Once for each; the others are measured against the first. {POLICY_HELP}",
        ),
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="How many random days.")] = 50,
    seed: FirstSeed = 0,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,C", help="Try each value of a key, as in fleet.count=3,4."),
    ] = None,
    plans: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Morning plans to try for each case: 20 if their plans differ, or 1."
        ),
    ] = None,
    settings: shared.Settings = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    out: Out = None,
    allow_code: shared.AllowCode = False,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Run policies, fleets or scenarios on the same random days, and say which is better."""
    check_open(out, open_it)
    overrides = settings_of(settings)
    comparison = byway.compare(
        [byway.load(each, overrides=overrides, allow_code=allow_code) for each in scenarios]
        if overrides
        else scenarios,
        policy or ("stick", "rr1", "reoptimize"),
        runs=runs,
        seed=seed,
        vary=settings_of(vary, several=True),
        plans=plans,
        jobs=jobs,
        cluster=cluster,
        out=out,
        allow_code=allow_code,
    )
    show(comparison, as_json)
    show_report(out, as_json, open_it)


def stress(
    scenario: shared.Source,
    mode: Annotated[str, typer.Option(metavar="NAME", help=MODE_HELP)],
    policy: shared.Policy = "reoptimize",
    runs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Days to try at each level of risk in a sweep (30), or in worst-case (300).",
        ),
    ] = None,
    seed: FirstSeed = 0,
    target: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="sweep: the share of tasks to serve (0.99)."),
    ] = None,
    events: Annotated[
        int | None, typer.Option(metavar="K", help="worst-case: the most mishaps in one day (2).")
    ] = None,
    duration: Annotated[
        float | None,
        typer.Option(
            metavar="TIME", help="worst-case, each-facility: how long a closure lasts (all day)."
        ),
    ] = None,
    settings: shared.Settings = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    out: Out = None,
    allow_code: shared.AllowCode = False,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Find what would break a plan."""
    check_open(out, open_it)
    test = byway.stress(
        byway.load(scenario, overrides=settings_of(settings), allow_code=allow_code),
        mode,
        policy=policy,
        runs=runs,
        seed=seed,
        target=target,
        events=events,
        duration=duration,
        jobs=jobs,
        cluster=cluster,
        out=out,
    )
    show(test, as_json)
    show_report(out, as_json, open_it)
