"""The options that several commands have, and how results are printed."""

import json
import logging
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from byway.reports.result import Result
from byway.reports.saving.folder import PAGE_FILE
from byway.support.errors import InputError

SOURCE_HELP = (
    "A scenario (.toml or .json), a benchmark, a map, or an example: gritting, waste, parcels, "
    "refusals, cold-chain, fuzzy-waste, depots, sweeping."
)
POLICY_HELP = (
    "stick, rr1, return-first, reoptimize, lookahead, hindsight, one that the scenario names, "
    "or your own as file.py:Name; "
    "options follow as in reoptimize:latency=5,iterations=500."
)

Source = Annotated[str, typer.Argument(metavar="SCENARIO", help=SOURCE_HELP)]
Policy = Annotated[str, typer.Option(metavar="NAME", help=POLICY_HELP)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in fleet.count=4."),
]
AllowCode = Annotated[
    bool,
    typer.Option("--allow-code", help="Let the scenario name Python code or a program to run."),
]
Iterations = Annotated[int | None, typer.Option(metavar="N", help="Search this long, repeatably.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Search this long instead.")
]
SolverSeed = Annotated[int, typer.Option(metavar="N", help="Seeds the search.")]
NewScenario = Annotated[Path, typer.Option(metavar="SCENARIO", help="The .toml file to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Open = Annotated[bool, typer.Option("--open", help="Show the report in a browser.")]


def settings_of(texts: Sequence[str] | None, *, several: bool = False) -> dict[str, Any]:
    from byway.scenarios.overrides import parse_setting

    settings = dict(parse_setting(text, several=several) for text in texts or ())
    if len(settings) < len(texts or ()):
        raise InputError("a key is set twice")
    return settings


def show(result: Result, as_json: bool) -> None:
    print(json.dumps(result.summary, default=str) if as_json else result)


def show_new(result: Result, path: Path, as_json: bool, command: str = "run") -> None:
    show(result, as_json)
    if not as_json:
        print(f"Edit it as you like, then: byway {command} {shlex.quote(str(path))}")


def check_open(out: Path | None, open_it: bool) -> None:
    if open_it and out is None:
        raise InputError("--open needs --out DIR, where the report is written")


def show_report(out: Path | None, as_json: bool, open_it: bool) -> None:
    """Print the path of the report in `out`, if there is one, and open it if asked."""
    if out and not as_json:
        print(f"Report    {out / PAGE_FILE}")
    if out and open_it:
        import webbrowser

        if not webbrowser.open((out / PAGE_FILE).resolve().as_uri()):
            logging.getLogger("byway").warning("found no browser to open %s", out / PAGE_FILE)
