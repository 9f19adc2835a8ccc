"""A replay's verdict, in words."""

from collections.abc import Iterator

from byway.reports.formatting import counted, figure, some_of
from byway.reports.names import Names
from byway.reports.result import Json
from byway.reports.unserved import with_reasons

_NO_DISTANCE = 0.005  # kilometres, which would be shown as 0
_KINDS = {"not_home": "failed call", "break_end": "end of a break", "position": "GPS position"}


def verdict_lines(summary: Json) -> Iterator[str]:
    driven, policies = summary["as_driven"], summary["policies"]
    if driven is None:
        yield "The log names no vehicles, so it has no as-driven side to compare with."
    else:
        yield from _as_driven(driven)
    for policy in policies:
        if policy["problems"]:
            yield f"{policy['name']} FAILED the audit: {policy['problems'][0]}"
        elif driven:
            plan = " with a new morning plan" * (policy["plan_saving_km"] != 0)
            yield f"{policy['name']}{plan} {_against(policy, driven)}.{_sources(policy)}"
            if len(policy["unserved"]) > len(driven["unserved"]):
                yield _unserved(policy)
        else:
            km = figure(policy["distance_km"])
            yield f"{policy['name']} serves {counted(policy['served'], 'stop')} in {km} km."
            if policy["unserved"]:
                yield _unserved(policy)
    yield from summary["notices"]
    if not policies:
        yield "Add --policy reoptimize to see what replanning would have saved."
    if summary["warnings"] and policies:
        yield f"Any saving is doubtful: {'; and '.join(summary['warnings'])}."
    if len(summary["days"]) > 1:
        yield f"These are totals. A saved scenario is of {summary['day']}; --day picks another."


def status_meanings(summary: Json) -> list[str]:
    """Return what each of the log's status words was taken for, unless that is plain."""
    pairs = ((word, _KINDS.get(kind, kind)) for word, kind in summary["outcomes"].items())
    return [f"{word} = {meaning}" for word, meaning in pairs if word.lower() != meaning]


def _as_driven(driven: Json) -> Iterator[str]:
    calls = counted(driven["stops"], "call" if driven["failures"] else "stop")
    text = f"As driven, {counted(driven['vehicles'], 'vehicle')} made {calls}"
    text += f" in {figure(driven['distance_km'])} km"
    if failures := driven["failures"]:
        why = (f"{word}: {count:,}" for word, count in failures.items())
        failed = f"{sum(failures.values()):,} failed ({some_of(why, 5)})"
        text += f": {driven['served']:,} served, and {failed}"
    if late := driven["logged_late"]:
        minutes = f"{driven['logged_lateness']:,.0f} min{' in all' * (late > 1)}"
        text += f". By the log's own times, {counted(late, 'stop')}"
        text += f" {'were' if late > 1 else 'was'} late, by {minutes}"
    yield f"{text}."


def _unserved(policy: Json) -> str:
    reasons = with_reasons(policy["unserved"], Names(tasks=policy["unserved_names"]))
    return f"Unserved under {policy['name']} ({reasons})."


def _sources(policy: Json) -> str:
    """Say how much of a saving is from the morning plan, and how much from reacting to events."""
    plan, reacting = policy["plan_saving_km"], policy["reacting_saving_km"]
    if plan is None:
        return (
            " How much of that is from the plan cannot be told, since the logged and the new plan"
            " serve different numbers of stops; --keep-plan tests reacting alone."
        )
    if not plan:
        return "" if abs(reacting) < _NO_DISTANCE else " That comes from reacting during the day."
    return f" The new plan {_effect(plan)}, and reacting during the day {_effect(reacting)}."


def _effect(saving: float) -> str:
    if abs(saving) < _NO_DISTANCE:
        return "saves nothing"
    return f"{'saves' if saving > 0 else 'adds'} {figure(abs(saving))} km"


def _against(policy: Json, driven: Json) -> str:
    """Compare a policy with the log in words. Driving less is no saving if stops are dropped."""
    saving, fewer = policy["saving_km"], len(policy["unserved"]) - len(driven["unserved"])
    more = policy["served"] - driven["served"] + fewer
    share = f" ({abs(saving) / driven['distance_km']:.1%})" if driven["distance_km"] else ""
    way = f"{figure(abs(saving))} km{share} {'less' if saving > 0 else 'more'}"
    text = f"would have driven {way if abs(saving) >= _NO_DISTANCE else 'as far'}"
    if fewer > 0:
        text += f", but served {counted(fewer, 'stop')} fewer"
        text += ", so that is no like-for-like saving" * (saving > 0)
    elif fewer:
        text += f", and served {counted(-fewer, 'stop')} more"
    else:
        text += ", serving as many stops" if more >= 0 else ", leaving no stop unserved"
    if more > 0:
        text += f", and {more:,} that the log has as cancelled or failed"
    # Only a difference from both the simulated and the logged lateness is claimed.
    known = [driven[key] for key in ("lateness", "logged_lateness") if driven[key] is not None]
    if (
        abs(later := policy["lateness"] - min(max(policy["lateness"], min(known)), max(known)))
        >= 0.5
    ):
        text += f"; with {abs(later):,.0f} min {'more' if later > 0 else 'less'} lateness"
    return text
