"""The `replay` command."""

from pathlib import Path
from typing import Annotated, Any

import typer

import byway
from byway.cli.shared import POLICY_HELP, AsJson, Open, check_open, show, show_report
from byway.support.errors import InputError


def _option(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=about)


def replay(
    log: Annotated[
        str,
        typer.Argument(
            metavar="LOG",
            help="Stops in CSV, Excel, Parquet or JSON Lines; an Amazon folder; a trace; or vans.",
        ),
    ],
    policy: Annotated[
        list[str] | None, _option("NAME", f"Once for each to try on the day. {POLICY_HELP}")
    ] = None,
    network: Annotated[
        str | None, _option("MAP", "The roads driven; for a trace, its scenario.")
    ] = None,
    detour: Annotated[
        float | None,
        _option("FACTOR", "With no map: multiplies straight lines (1)."),
    ] = None,
    column: Annotated[
        list[str] | None, _option("MEANING=HEADING", "Name a column, as in vehicle=Fahrer.")
    ] = None,
    outcome: Annotated[
        list[str] | None,
        _option(
            "WORD=MEANING",
            "Explain a status of your own, as in X7=failed; or delivered, refused, cancelled, "
            "depot, break or ignore.",
        ),
    ] = None,
    time_format: Annotated[
        str | None, _option("FORMAT", "day-first, month-first, or a pattern: %d/%m/%Y %H:%M.")
    ] = None,
    timezone: Annotated[
        str | None, _option("ZONE", "For times in UTC, as in America/New_York.")
    ] = None,
    day: Annotated[str | None, _option("DATE", "One day of the log, as in 2025-12-27.")] = None,
    between: Annotated[str | None, _option("HOURS", "Part of the day, as in 09:00-12:00.")] = None,
    depot: Annotated[
        str | None, _option("PLACE", "LAT,LON or a node, where the log shows no depot.")
    ] = None,
    vehicles: Annotated[int | None, _option("N", "The fleet, for a log that names none.")] = None,
    capacity: Annotated[
        float | None, _option("SIZE", "Of each vehicle; by default, the heaviest logged trip.")
    ] = None,
    cargo: Annotated[str | None, _option("KIND", "collect, bulk or parcels.")] = None,
    speed: Annotated[
        float | None,
        _option("KMH", "With no map: in place of the speed in the log."),
    ] = None,
    keep_plan: Annotated[
        bool, typer.Option("--keep-plan", help="Start each policy from the logged routes.")
    ] = False,
    out: Annotated[Path | None, _option("DIR", "Write the scenario and the results here.")] = None,
    open_it: Open = False,
    as_json: AsJson = False,
) -> None:
    """Measure a logged day, and try other policies on it."""
    check_open(out, open_it)
    pairs = [text.partition("=")[::2] for text in column or ()]
    if not all("=" in text for text in column or ()) or len(dict(pairs)) < len(pairs):
        raise InputError("column: write each meaning once, as in --column vehicle=Fahrer")
    words = [text.rpartition("=")[::2] for text in outcome or ()]
    if not all(map(all, words)) or len(dict(words)) < len(words):
        raise InputError("outcome: write each status once, as in --outcome X7=failed")
    result = byway.replay(
        log,
        policy or (),
        network=network,
        detour=detour,
        columns={meaning.strip(): heading for meaning, heading in pairs},
        outcomes=dict(words),
        time_format=time_format,
        timezone=timezone,
        day=day,
        between=between,
        depot=depot,
        vehicles=vehicles,
        capacity=capacity,
        cargo=cargo,
        speed=speed,
        keep_plan=keep_plan,
        out=out,
    )
    show(result, as_json)
    if out and not as_json:
        print(f"\nSaved {out / 'scenario.toml'}, with typical-day.toml and the results beside it.")
    show_report(out, as_json, open_it)
    raise typer.Exit(1 if any(side["problems"] for side in result.summary["policies"]) else 0)
