"""What a stress test's contingencies did to the day, in figures and in words."""

from collections.abc import Callable, Iterator
from typing import Any

from byway.reports.formatting import aligned, counted, figure, grouped, moment, share, signed
from byway.reports.names import nearest_streets
from byway.reports.result import Json, Rows
from byway.reports.studies.statistics import SATISFACTION
from byway.sim.model import Model

MOST_SHOWN = 10
_IMPACT = ("unserved", "extra_cost", "cost", "stranded", SATISFACTION)


def contingency_findings(
    findings: Rows, baseline: Json, model: Model, units: Json
) -> dict[str, Any]:
    """Summarise contingencies, worst first, against the day with no hazards."""

    def time(at: float) -> str:
        unit = None if model.clock else units["time"]
        return " ".join(filter(None, (moment(at, model.clock), unit)))

    street_of = model.network.street_of
    if findings and "road" in findings[0]:
        near = nearest_streets(model.network)
        findings = [{**f, "near": near[f["road"]]} if f["road"] in near else f for f in findings]
    stories = ["; ".join(describe_contingencies(f, street_of, time)) for f in findings]
    findings = [
        {"story": story, **finding} if "events" in finding else {**finding, "story": story}
        for finding, story in zip(findings, stories, strict=True)
    ]
    calm = {key: baseline[key] for key in ("cost", "unserved", SATISFACTION) if key in baseline}
    calm |= {"stranded": baseline["stranded"]} if model.facilities else {}
    found: dict[str, Any] = {"findings": findings, "calm": calm}
    if findings and "road" in findings[0]:
        found["streets"] = critical_streets(findings, calm, street_of)
        found["has_road_tasks"] = any(task.road is not None for task in model.tasks.values())
    return found | {"verdict": contingency_headline(findings, calm, units["cost"])}


def is_harmful(finding: Json, calm: Json) -> bool:
    """Return whether a day is worse than the calm one, by tasks, stranded vehicles, then cost."""
    lost = finding["unserved"] - calm["unserved"]
    return (lost, _more_stranded(finding, calm), finding["extra_cost"]) > (0, 0, 0)


def _more_stranded(finding: Json, calm: Json) -> int:
    """Stranded vehicles count only with facilities, where one may be left with its load."""
    return int(finding["stranded"] - calm["stranded"]) if "stranded" in calm else 0


def critical_streets(
    findings: Rows, calm: Json, street_of: Callable[[str], str | None]
) -> list[dict[str, Any]]:
    """Return a row for each street whose closure does harm, with the figures of its worst road.

    `roads` are its harmful ones, worst first as `findings` are. Those with no name are grouped
    by the street that they are `near`, or else stand alone.
    """
    harmful = (finding for finding in findings if is_harmful(finding, calm))
    streets = grouped(
        harmful, lambda f: street_of(f["road"]) or ("near" in f, f.get("near", f["road"]))
    )
    return [
        {"street": street_of(own[0]["road"]), "roads": [finding["road"] for finding in own]}
        | {key: own[0][key] for key in ("near", *_IMPACT) if key in own[0]}
        for own in streets.values()
    ]


def street_name(street: Json) -> str:
    if near := street.get("near"):
        return f"unnamed road{'s' * (len(street['roads']) > 1)} near {near}"
    return street["street"] or f"road {street['roads'][0]}"


def contingency_headline(findings: Rows, calm: Json, unit: str | None) -> str:
    """Return what the first finding does. It has its `story`."""
    if not findings:
        return "Nothing could be tried."
    if not is_harmful(worst := findings[0], calm):
        return "Nothing that was tried makes the day worse."
    text = f"The worst found: {worst['story']}."
    left = []
    if (lost := worst["unserved"] - calm["unserved"]) > 0:
        left.append(f"{counted(lost, 'more task' if calm['unserved'] else 'task')} unserved")
    if (stranded := _more_stranded(worst, calm)) > 0:
        left.append(
            f"{counted(stranded, 'more vehicle' if calm['stranded'] else 'vehicle')} stranded"
        )
    if left:
        return f"{text} That leaves {' and '.join(left)}."
    extra = " ".join(filter(None, (figure(worst["extra_cost"]), unit)))
    return f"{text} That adds {extra} to the cost."


def contingency_table(summary: Json) -> Iterator[str]:
    """Yield the worst findings as a table, with roads grouped by street."""
    calm, unit = summary["calm"], f" ({summary['cost_unit']})" if summary["cost_unit"] else ""
    rows = summary.get("streets", summary["findings"])
    shown = rows[:MOST_SHOWN]
    columns: dict[str, Callable[[Json], str]] = {"what happens": lambda row: row["story"]}
    if "streets" in summary:
        columns = {
            "street": street_name,
            "segments that matter": lambda row: figure(len(row["roads"])),
        }
    columns["tasks unserved"] = lambda row: figure(row["unserved"])
    columns[f"extra cost{unit}"] = lambda row: signed(row["extra_cost"])
    if any(row["stranded"] for row in shown):
        columns["vehicles stranded" if "stranded" in calm else "vehicles cut off"] = lambda row: (
            figure(row["stranded"])
        )
    if SATISFACTION in calm:
        columns["customer satisfaction"] = lambda row: share(row.get(SATISFACTION, 0))
    if shown:
        yield from aligned(list(columns), *([cell(r) for cell in columns.values()] for r in shown))
        yield from [f"... and {len(rows) - MOST_SHOWN:,} more"] * (len(rows) > MOST_SHOWN)
        yield ""
    if shown and "streets" in summary:
        yield "Segments are closed one at a time; a street has the figures of its worst."
        if summary["has_road_tasks"]:
            yield "A segment that is itself a task counts as unserved when it closes."
    cost = " ".join(filter(None, (figure(calm["cost"]), summary["cost_unit"])))
    unserved = counted(calm["unserved"], "task") if calm["unserved"] else "no task"
    yield f"An undisturbed day costs {cost} and leaves {unserved} unserved."
    if any(row["extra_cost"] < 0 and row["unserved"] > calm["unserved"] for row in shown):
        yield "Cost can fall once work goes undone, so tasks unserved count first."
    yield ""


def describe_contingencies(
    finding: Json, street_of: Callable[[str], str | None], moment: Callable[[float], str]
) -> list[str]:
    """Return a phrase for each closure and lost vehicle of a finding."""
    phrases = []
    for event in finding.get("events", [finding]):
        when = ""
        if "at" in event:
            when = f" at {moment(event['at'])}" if event["at"] else " at the start"
        when += f", until {moment(event['until'])}" if "until" in event else ""
        if "vehicle" in event:
            phrases.append(f"{event['vehicle']} is lost{when}")
        elif "facility" in event:
            phrases.append(f"{event['facility']} closes{when}")
        elif street := street_of(event["road"]):
            phrases.append(f"{street} ({event['road']}) closes{when}")
        elif near := event.get("near"):
            phrases.append(f"an unnamed road near {near} ({event['road']}) closes{when}")
        else:
            phrases.append(f"road {event['road']} closes{when}")
    return phrases
