"""A comparison's verdict, in words."""

from collections.abc import Iterator, Sequence
from operator import itemgetter

from byway.reports.formatting import counted, figure, grouped
from byway.reports.moved_places import describe_moved
from byway.reports.policy_summaries import is_reference
from byway.reports.result import Json, Rows
from byway.reports.studies.cases import Case
from byway.reports.studies.gaps import gap_cells
from byway.reports.studies.ranking import Pair, better_of, cheaper_leaves_more, is_clear
from byway.reports.studies.study_result import about_failures

_MOST_NAMED = 6
_AGAINST_HINDSIGHT = "Cost against hindsight, which no dispatcher could follow"
_UNCLEAR = "neither clearly better nor clearly worse"


def verdict_lines(summary: Json, cases: Sequence[Case], rows: Rows) -> Iterator[str]:
    """Yield the headline, the reasons for it, and then what qualifies it."""
    policies = [name for name in policy_names(summary) if not is_reference(name)]
    policies, is_grid = policies or policy_names(summary)[:1], len(cases) > 1
    is_same_work = len({case.tasks for case in cases}) == 1
    is_alike = summary["plans"] == 1 and not any(case.is_random for case in cases)
    hint = "" if is_alike else "; more runs might"
    if summary["plans"] > 1:
        hint = "; more runs and more plans might"
    if is_grid and (is_same_work or len(policies) == 1):
        yield from _about_cases(summary, hint)
    if is_grid and len(policies) > 1:
        yield policy_headline(summary)
    if len(policies) > 1 or not is_grid:
        pairs = grouped(summary["differences"], itemgetter("case"))
        for case in summary["cases"]:
            lines = _about_policies(policies, case, pairs[case["case"]], hint)
            if len(policies) == 1 and any("gap" in policy for policy in summary["policies"]):
                continue  # its gap is the finding
            yield from (f"{case['name']}: " * is_grid + line for line in lines)
    yield from _about_gaps(summary)
    if is_alike:
        yield f"{'The cases have' if is_grid else 'It has'} no hazards, so the days are all alike."
    if not is_same_work:
        yield "The cases do not have the same tasks, so a cheaper one may simply have less to do."
    yield from _notes(summary, rows)


def _about_gaps(summary: Json) -> Iterator[str]:
    for case in summary["cases"]:
        own = (p for p in summary["policies"] if p["case"] == case["case"] and "gap" in p)
        gaps = [
            f"{policy['name']} {share or cost}"
            + f" with {more} more unserved a day" * (policy["gap"]["more_unserved"] > 0)
            for policy in own
            for share, cost, _, more in [gap_cells(policy["gap"])]
        ]
        if gaps:
            label = f"{case['name']}: " * (len(summary["cases"]) > 1)
            yield f"{label}{_AGAINST_HINDSIGHT}: {_listed(gaps)}."


def _notes(summary: Json, rows: Rows) -> Iterator[str]:
    is_grid = len(summary["cases"]) > 1
    if summary["moved"]:
        yield describe_moved(summary["moved"])
    if summary["plans"] > 1:
        tried = (
            f"{'Each case' if is_grid else 'It'} was tried with {summary['plans']} morning plans"
        )
        yield f"{tried}, so the intervals allow for the luck of a plan as well as of a day."
    if fallbacks := sum(row.get("solver_failures", 0) for row in rows):
        yield f"A solver failed {counted(fallbacks, 'time')}, and the repaired plan was kept."
    if failed := [row["policy_failure"] for row in rows if "policy_failure" in row]:
        kept = f"A policy failed on {counted(len(failed), 'day')}, and the repaired plan was kept."
        yield f"{kept} First: {failed[0]}."
    names = [case["name"] for case in summary["cases"]]
    days = (row for row in rows if "error" in row)
    day = "{name} under " * is_grid + "{policy} with seed {seed}"
    yield from about_failures([(day.format(name=names[row["case"]], **row), row) for row in days])


def policy_names(summary: Json) -> list[str]:
    return list(dict.fromkeys(policy["name"] for policy in summary["policies"]))


def policy_headline(summary: Json) -> str:
    """Return which policy is best in which cases."""
    cases = summary["cases"]
    won = grouped((case for case in cases if case["winner"]), itemgetter("winner"))
    if not won:
        return f"No policy is clearly best in any of the {counted(len(cases), 'case')}."
    clauses = [
        f"{policy} is the best policy for {_listed([case['name'] for case in own])}"
        for policy, own in won.items()
    ]
    if unclear := [case["name"] for case in cases if not case["winner"]]:
        clauses.append(f"none is clearly best for {_listed(unclear)}")
    return "; ".join(clauses) + "."


def case_headline(summary: Json) -> str:
    """Return which cases are better or worse than the first."""
    first, policies = summary["cases"][0]["name"], policy_names(summary)
    found: dict[str, list[str]] = {"clearly better": [], "clearly worse": [], _UNCLEAR: []}
    for name, pairs in grouped(_case_pairs(summary), itemgetter("policy")).items():
        outcomes = grouped(filter(better_of, pairs), lambda p: better_of(p) == p["policy"])
        for is_better, own in outcomes.items():
            under = f" (under {_listed([p['under'] for p in own])})" * (len(own) < len(policies))
            found["clearly better" if is_better else "clearly worse"].append(name + under)
        found[_UNCLEAR] += [name] * (not outcomes)
    clauses = [
        f"{_listed(own)} {'are' if own[1:] else 'is'} {how} than {first}."
        for how, own in found.items()
        if own
    ]
    return " ".join(clauses) or f"No other case has a finished day in common with {first}."


def _case_pairs(summary: Json) -> list[Pair]:
    """Return the pairs of cases, with the cases' names where a pair has its policies'."""
    cases = {case["case"]: case["name"] for case in summary["cases"]}
    first = summary["cases"][0]["name"]
    return [
        {**pair, "policy": cases[pair["case"]], "baseline": first, "under": pair["policy"]}
        for pair in summary["case_differences"]
    ]


def _about_cases(summary: Json, hint: str) -> Iterator[str]:
    pairs, unit = _case_pairs(summary), summary["cases"][0]["cost_unit"]
    if len(policy_names(summary)) == 1:
        lines = [_about(pair, unit, hint) for pair in pairs]
    else:
        # One policy speaks for all those that give a case the same outcome.
        differing = (pair for pair in pairs if better_of(pair) or is_clear(pair["cost"]))
        alike = grouped(differing, lambda pair: (pair["case"], better_of(pair))).values()
        lines = [f"Under {pair['under']}, {_about(pair, unit, hint)}" for pair, *_ in alike]
    headline = lines.pop() if len(pairs) == len(lines) == 1 else case_headline(summary)
    if summary["plans_differ"] and summary["plans"] == 1:
        headline += " This holds for one morning plan in each case, and may be that plan's luck."
    yield from (headline, *lines)


def _about_policies(policies: Sequence[str], case: Json, pairs: Rows, hint: str) -> Iterator[str]:
    winner = case["winner"]
    if len(policies) > 2:
        yield f"{winner} is the best of these." if winner else "No policy is clearly the best."
    if not pairs:
        has_one = len(policies) == 1
        yield "There is no second policy to compare with." if has_one else "No day can be compared."
    for pair in [pair for pair in pairs if pair["policy"] != pair["baseline"]] or pairs:
        if winner in (None, pair["policy"], pair["baseline"]):  # only a winner's own pairs matter
            yield _about(pair, case["cost_unit"], hint)


def _about(pair: Pair, unit: str | None, hint: str) -> str:
    better, names = better_of(pair), (pair["policy"], pair["baseline"])
    cost, service, days = pair["cost"], pair["service_level"], pair["days"]
    cheaper, costlier = names if cost["difference"] < 0 else names[::-1]
    saving = " ".join(filter(None, (figure(abs(cost["difference"])), unit, "less a day")))
    if cost["interval"]:
        low, high = sorted(-end if cost["difference"] < 0 else end for end in cost["interval"])
        saving += f" (95% interval {figure(low)} to {figure(high)})"
    if better and is_clear(service):
        worse, more = names[better == names[0]], pair["more_unserved"]
        price = f"{cheaper} costs {saving}" if cost["difference"] else "they cost the same"
        why = f"leaves {figure(abs(more))} more task{'s' * (abs(more) != 1)} unserved a day"
        if more * service["difference"] >= 0:  # as when they have different numbers of tasks
            why = "serves a smaller share of its tasks"
        return f"{better} is better than {worse}, which {why}; {price}."
    if better:
        won, lost = sorted((cost["wins"], cost["losses"]), reverse=True)
        on = f"{won} of {days} days and dearer on {lost}"
        return f"{cheaper} is better than {costlier}: it costs {saving}, and is cheaper on {on}."
    apart = f"{counted(days, 'day')} cannot tell {names[0]} and {names[1]} apart"
    if cost["ties"] == service["ties"] == days:
        return f"{apart}: cost and service were equal."
    if is_clear(cost) and cheaper_leaves_more(pair):
        caveat = f"but leaves more undone than {costlier}, so it does not win"
        return f"{cheaper} costs {saving}, {caveat}."
    return f"{apart}{hint}."


def _listed(names: Sequence[str]) -> str:
    """Return names as a list in a sentence, with semicolons if they hold commas."""
    more = [f"{len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)
    *firsts, last = *names[:_MOST_NAMED], *more
    separator = "; " if any("," in name for name in names) else ", "
    return f"{separator.join(firsts)} and {last}" if firsts else last
