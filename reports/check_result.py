"""The result of checking a scenario, or a trace against it."""

from collections.abc import Iterator

from byway.reports.formatting import counted, some_of, with_reasons
from byway.reports.moved_places import describe_moved
from byway.reports.result import Result

MOST_PROBLEMS = 20


class CheckResult(Result):
    """The result of `byway.check`: the scenario's size, and any problems that were found."""

    def lines(self) -> Iterator[str]:
        summary, problems = self.summary, self.summary["problems"]
        parts = ("node", "road", "task", "vehicle", "event", "hazard")
        yield f"{summary['scenario']}: {', '.join(counted(summary[f'{p}s'], p) for p in parts)}"
        if summary["unservable"]:
            yield f"Cannot be served as things stand: {with_reasons(summary['unservable'])}"
        if summary["moved"]:
            yield describe_moved(summary["moved"])
        if summary["code"]:
            yield f"It names code, which runs only with --allow-code: {some_of(summary['code'])}"
        if problems:
            yield f"The trace fails the audit, with {counted(len(problems), 'problem')}:"
            yield from (f"  {problem}" for problem in problems[:MOST_PROBLEMS])
        else:
            yield "The trace is a legal day." if summary["audited"] else "It is ready to run."
