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


def compare(
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO...", help=SOURCE_HELP)],
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help=f"Once for each; the first is the baseline. {POLICY_HELP}"
        ),
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="How many random days.")] = 50,
    seed: FirstSeed = 0,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,C", help="Try each value of a key, as in fleet.count=3,4."),
    ] = None,
    settings: shared.Settings = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    out: Out = None,
    allow_code: shared.AllowCode = False,
    open_it: shared.Open = False,
    as_json: shared.AsJson = False,
) -> None:
    """Run policies on the same random days, and say which is better."""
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
        jobs=jobs,
        cluster=cluster,
        out=out,
        allow_code=allow_code,
    )
    show(comparison, as_json)
    show_report(out, as_json, open_it)


def stress(
    scenario: shared.Source,
    mode: Annotated[
        str, typer.Option(metavar="NAME", help="sweep, each-road, each-vehicle or worst-case.")
    ],
    policy: shared.Policy = "reoptimize",
    runs: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Days at each level of a sweep (30), or for worst-case (300)."
        ),
    ] = None,
    seed: FirstSeed = 0,
    target: Annotated[
        float | None, typer.Option(metavar="SHARE", help="sweep: the service level to keep (0.99).")
    ] = None,
    events: Annotated[
        int | None, typer.Option(metavar="K", help="worst-case: the most events to add (2).")
    ] = None,
    duration: Annotated[
        float | None,
        typer.Option(metavar="TIME", help="worst-case: how long a closure lasts (for good)."),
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
