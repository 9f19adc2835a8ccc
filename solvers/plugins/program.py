"""A solver in any language: it reads an instance as JSON, and writes a plan."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryFile
from time import perf_counter
from typing import IO, Any

import numpy as np

from byway.solvers.budget import Budget
from byway.solvers.instance import Instance
from byway.solvers.instance_file import format_instance, parse_routes
from byway.solvers.options import option, text_option
from byway.solvers.plan import Plan
from byway.support.errors import InputError, SolverError

GRACE = 2.0  # seconds past a time limit, for starting up and writing the answer
DEFAULT_TIMEOUT = 60.0
MOST_OUTPUT = 50_000_000  # bytes
MOST_STDERR = 10_000  # bytes of its standard error


@dataclass
class Program:
    """Your own program, in any language, started without a shell."""

    name = "program"
    folder: Path = field(default=Path(), init=False)

    command: str | Sequence[str] = text_option("", "the program and its arguments")
    timeout: float = option(
        0.0, "seconds until it is ended; 0 for the time limit + 2, or else 60", 0
    )
    handles: str = text_option("", "the features that it handles, with spaces between")

    @property
    def features(self) -> frozenset[str]:
        return frozenset(str(self.handles).split())

    def started_in(self, folder: Path) -> "Program":
        """Set the folder that it runs in, check that the program exists, and return self."""
        self.folder = folder
        self._arguments()
        return self

    def solve(
        self, instance: Instance, budget: Budget, rng: np.random.Generator, start: Plan | None
    ) -> Plan:
        limits = {"iterations": budget.iterations, "seconds": budget.seconds}
        request = format_instance(instance, start, seed=int(rng.integers(2**31)), **limits)
        timeout = self.timeout or (budget.seconds + GRACE if budget.seconds else DEFAULT_TIMEOUT)
        try:
            return _parse_answer(self._run(request, timeout), budget)
        except (InputError, OSError) as error:
            raise SolverError(f"program {self._words()[0]!r}: {error}") from None

    def _words(self) -> list[str]:
        try:
            words = shlex.split(self.command) if isinstance(self.command, str) else self.command
            if words := [str(word) for word in words]:
                return words
        except (TypeError, ValueError) as error:
            raise InputError(f"command: must be a program and its arguments: {error}") from None
        raise InputError("needs the option 'command'")

    def _arguments(self) -> list[str]:
        program, *rest = self._words()
        is_path = Path(program).name != program
        found = shutil.which((self.folder / program).absolute() if is_path else program)
        if found is None:
            raise InputError(f"command: there is no program {program!r} that can be run")
        return [os.fspath(found), *rest]

    def _run(self, request: str, timeout: float) -> bytes:
        # Files, unlike pipes, never block when a program ignores its input or floods its output.
        with TemporaryFile() as stdin, TemporaryFile() as stdout, TemporaryFile() as stderr:
            stdin.write(request.encode())
            stdin.seek(0)
            process = subprocess.Popen(
                self._arguments(),
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                cwd=self.folder,
                start_new_session=True,
            )
            try:
                _wait(process, timeout, (stdout, stderr))
            finally:
                _kill(process)
                print(_tail(stderr, MOST_STDERR), end="", file=sys.stderr)
            if process.returncode:
                raise InputError(f"exited with code {process.returncode}{_last_line(stderr)}")
            stdout.seek(0)
            return stdout.read(MOST_OUTPUT)


def _wait(process: subprocess.Popen[bytes], timeout: float, outputs: Sequence[IO[bytes]]) -> None:
    deadline = perf_counter() + timeout
    while process.poll() is None:
        if perf_counter() > deadline:
            raise InputError(f"gave no answer within {timeout:g} s, and was ended")
        if any(os.fstat(output.fileno()).st_size > MOST_OUTPUT for output in outputs):
            raise InputError(f"wrote more than {MOST_OUTPUT // 10**6} MB, and was ended")
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.02)


def _kill(process: subprocess.Popen[bytes]) -> None:
    """Kill the program, with any children that it started."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
    process.wait()


def _tail(output: IO[bytes], size: int) -> str:
    output.seek(max(0, os.fstat(output.fileno()).st_size - size))
    return output.read(size).decode(errors="replace")


def _last_line(stderr: IO[bytes]) -> str:
    lines = _tail(stderr, 1000).strip().splitlines()
    return f": {lines[-1][:200]!r}" if lines else ""


def _parse_answer(output: bytes, budget: Budget) -> Plan:
    try:
        answer: Any = json.loads(output)
        routes = answer["routes"]
        progress = [(float(at), float(cost)) for at, cost in answer.get("progress", ())]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        shown = output[:60].decode(errors="replace")
        raise InputError(f'wrote {shown!r}, which is not a JSON object with "routes"') from None
    for at, cost in progress:
        budget.record(cost, at)
    plan = parse_routes(routes, answer.get("vehicles"))
    return Plan(plan.routes, vehicles=plan.vehicles, optimal=answer.get("optimal") is True)
