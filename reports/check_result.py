"""The result of checking a scenario, or a trace against it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from byway.reports.formatting import counted, some_of
from byway.reports.map_rules import describe_rules
from byway.reports.moved_places import describe_moved
from byway.reports.names import Names
from byway.reports.result import Result
from byway.reports.unserved import with_reasons

MOST_PROBLEMS = 20


@dataclass(frozen=True, eq=False, repr=False)
class CheckResult(Result):
    """The result of `byway.check`: the scenario's size, and any problems that were found."""

    _names: Names = field(default_factory=Names)

    def lines(self) -> Iterator[str]:
        summary, problems = self.summary, self.summary["problems"]
        parts = ("node", "road", "task", "vehicle", "event", "hazard")
        yield f"{summary['scenario']}: {', '.join(counted(summary[f'{p}s'], p) for p in parts)}"
        yield from describe_rules(summary)
        if summary["unservable"]:
            reasons = with_reasons(summary["unservable"], self._names)
            yield f"{counted(len(summary['unservable']), 'task')} cannot be served; {reasons}"
        if summary["moved"]:
            yield describe_moved(summary["moved"])
        if summary["code"]:
            yield f"It names code, which runs only with --allow-code: {some_of(summary['code'])}"
        if problems:
            yield f"The trace fails the audit, with {counted(len(problems), 'problem')}:"
            yield from (f"  {problem}" for problem in problems[:MOST_PROBLEMS])
        elif summary["audited"]:
            yield "The trace passes the audit: it keeps every rule of the scenario."
        else:
            yield "It can still be run." if summary["unservable"] else "It is ready to run."
