"""Where a study runs, and whether it is stopped on the way, never changes its results."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import byway
from helpers.command import command
from helpers.tiny import event, scenario, task

STUDY = ["waste", "--policy", "stick", "--policy", "reoptimize:iterations=200", "--runs", "30"]


@contextmanager
def started(*arguments, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        start_new_session=True,
        # Tests run as a background job would pass on their shell's order to ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )
    try:
        yield process
    finally:
        try:
            os.killpg(process.pid, signal.SIGKILL)
        except ProcessLookupError:
            process.poll()
        process.communicate()


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def days_in(folder):
    path = folder / "days.jsonl"
    return path.read_bytes().count(b"\n") if path.exists() else 0


def results(folder):
    return [(folder / name).read_text() for name in ("runs.csv", "results.json")]


@pytest.fixture(scope="module")
def on_one_core(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    assert command("compare", *STUDY, "--jobs", 1, "--out", folder).returncode == 0
    return results(folder)


def test_two_jobs(on_one_core, tmp_path):
    command("compare", *STUDY, "--jobs", 2, "--out", tmp_path)
    assert results(tmp_path) == on_one_core


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_stopped_and_resumed(on_one_core, tmp_path, stop):
    with started("byway", "compare", *STUDY, "--jobs", 2, "--out", tmp_path) as study:
        wait_for(lambda: days_in(tmp_path) >= 8)
        study.send_signal(stop)
        study.wait()
    assert 8 <= days_in(tmp_path) < 60
    with (tmp_path / "days.jsonl").open("a") as file:
        file.write('{"key": "cut sho')
    assert command("compare", *STUDY, "--jobs", 1, "--out", tmp_path).returncode == 0
    assert (results(tmp_path), days_in(tmp_path)) == (on_one_core, 60)


def test_a_cluster_that_loses_a_worker(on_one_core, tmp_path):
    pytest.importorskip("distributed")
    note, out = tmp_path / "scheduler.json", tmp_path / "out"
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with started("dask", "scheduler", *local, "--port", 0, "--scheduler-file", note, **quiet):
        wait_for(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        worker = ["dask", "worker", address, *local, "--nthreads", 1, "--no-nanny"]
        with (
            started(*worker, **quiet) as doomed,
            started(*worker, **quiet),
            started("byway", "compare", *STUDY, "--cluster", address, "--out", out) as study,
        ):
            wait_for(lambda: days_in(out) >= 15 or study.poll() is not None)
            doomed.kill()
            assert days_in(out) < 60
            assert study.wait(200) == 0
    assert results(out) == on_one_core


def test_a_day_that_kills_its_worker_is_the_only_one_lost(tmp_path):
    plug_in = tmp_path / "fatal.py"
    plug_in.write_text("import os\ndef solve(*given): os._exit(1)\n")
    rare = {"type": "task_added", "probability": 0.2, "node": "Q", "between": 1}
    given = scenario([task("R")], hazards=[rare])
    struck = [seed for seed in range(6) if byway.run(given, seed=seed).summary["events"]]
    result = byway.compare(given, [f"reoptimize:solver={plug_in}:solve"], runs=6, jobs=2)
    assert [failure["seed"] for failure in result.summary["failures"]] == struck != []


SMALL = scenario([task("R")], [event(4, "task_added", task=task("Q"))])


@pytest.mark.parametrize(
    "changes",
    [{"policies": ["rr1"]}, {"seed": 1}, {"runs": 1}, {"scenarios": SMALL | {"cargo": "bulk"}}],
)
def test_a_folder_with_a_different_study_is_refused_and_left_alone(tmp_path, changes):
    asked = {"scenarios": SMALL, "policies": ["stick"], "runs": 2, "jobs": 1, "out": tmp_path}
    byway.compare(**asked)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(byway.InputError, match="holds a different study"):
        byway.compare(**asked | changes)
    with pytest.raises(byway.InputError, match="holds a different study"):
        byway.stress(SMALL, "each-road", jobs=1, out=tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_damaged_row_is_named(tmp_path):
    byway.compare(SMALL, ["stick"], runs=2, jobs=1, out=tmp_path)
    days = tmp_path / "days.jsonl"
    days.write_text(days.read_text().replace('"served"', '"x"', 1))
    with pytest.raises(byway.InputError, match="line 1: is not a day's row"):
        byway.compare(SMALL, ["stick"], runs=2, jobs=1, out=tmp_path)


def test_more_runs_add_to_a_study(tmp_path):
    for runs in (2, 5):
        result = byway.compare(SMALL, ["stick"], runs=runs, jobs=1, out=tmp_path)
    assert (len(result.runs), days_in(tmp_path)) == (5, 5)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("runs.csv", "mine", "has a runs.csv that is no study's"),
        ("study.json", '{"study_format": 2}', "is it from a newer one"),
    ],
)
def test_other_peoples_files_are_not_replaced(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(byway.InputError, match=message):
        byway.compare(SMALL, ["stick"], runs=1, jobs=1, out=tmp_path)
    assert (tmp_path / name).read_text() == text
