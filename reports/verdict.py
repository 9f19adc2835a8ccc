"""The result of checking a scenario, or a trace against it."""

from dataclasses import dataclass
from typing import Any

from byway.reports.wording import counted, with_reasons

MOST_PROBLEMS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """Printing one gives its findings in words."""

    summary: dict[str, Any]

    def __repr__(self) -> str:
        summary, problems = self.summary, self.summary["problems"]
        parts = ("node", "road", "task", "vehicle", "event", "hazard")
        lines = [f"{summary['scenario']}: {', '.join(counted(summary[f'{p}s'], p) for p in parts)}"]
        if summary["unservable"]:
            lines.append(f"Cannot be served as things stand: {with_reasons(summary['unservable'])}")
        if problems:
            lines.append(f"The trace fails the audit, with {counted(len(problems), 'problem')}:")
            lines += [f"  {problem}" for problem in problems[:MOST_PROBLEMS]]
        else:
            lines.append(
                "The trace is a legal day." if summary["audited"] else "It is ready to run."
            )
        return "\n".join(lines)
