import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import byway
from helpers.command import command
from helpers.tiny import LOOP, event, scenario, task


@pytest.fixture
def file(tmp_path):
    given = scenario([task("QR")], [event(5, "road_closed", road="PQ")], roads=LOOP)
    path = tmp_path / "day.json"
    path.write_text(json.dumps(given))
    return path


def test_run_prints_json_and_writes_nothing_unasked(file):
    done = command("run", file.name, "--json", cwd=file.parent)
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["cost"], summary["unserved"]) == (0, 90, {})
    assert list(file.parent.iterdir()) == [file]


def test_a_saved_trace_passes_its_check_and_a_spoilt_one_fails(file, tmp_path):
    assert "Cost      90" in command("run", file, "--out", tmp_path / "out").stdout
    trace = tmp_path / "out" / "trace.jsonl"
    assert json.loads(trace.with_name("summary.json").read_text())["cost"] == 90
    checked = command("check", file, "--trace", trace, "--json")
    counts = {"ok": True, "problems": [], "nodes": 5, "roads": 5, "tasks": 1}
    assert checked.returncode == 0
    assert json.loads(checked.stdout).items() >= counts.items()

    trace.write_text(trace.read_text().replace('"cost": 12.0', '"cost": 2.0'))
    checked = command("check", file, "--trace", trace)
    assert (checked.returncode, "it costs 12, not 2" in checked.stdout) == (1, True)


def test_one_seed_gives_the_same_bytes_in_any_process(tmp_path):
    for name in "12":
        environment = os.environ | {"PYTHONHASHSEED": name}
        command("run", "waste", "--seed", 5, "--out", tmp_path / name, env=environment)
    assert (tmp_path / "1/trace.jsonl").read_bytes() == (tmp_path / "2/trace.jsonl").read_bytes()


def test_solve_gives_routes(file):
    solution = json.loads(command("solve", file, "--time-limit", 0.05, "--json").stdout)
    assert (solution["cost"], solution["feasible"]) == (60, True)
    [[stop]] = (route["tasks"] for route in solution["routes"])
    assert (stop["id"], {stop["from"], stop["to"]}) == ("qr", {"Q", "R"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.toml"], "missing.toml: cannot be read"),
        (["run", "day.json", "--seed", "-1"], "seed: must not be negative"),
        (["run", "day.json", "--out", "day.json"], "day.json is not a folder"),
        (["solve", "day.json", "--time-limit", "nan"], "time_limit: must be a finite number"),
        (["check", "day.json", "--trace", "day.json"], "day.json: line 1: the record has no 't'"),
    ],
)
def test_bad_input_gets_exit_2_and_one_line(file, arguments, message):
    done = command(*arguments, "--json", cwd=file.parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert done.stderr.count("\n") == 1


def test_only_the_first_run_says_that_it_is_compiling(file, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, second = (command("check", file, "--json", env=environment) for _ in "12")
    assert ("compiling" in first.stderr, second.stderr) == (True, "")
    assert first.stdout == second.stdout


def test_kernels_are_cached_elsewhere_if_the_package_cannot_be_written(tmp_path):
    """A file where the cache would go stops even the superuser, as a read-only folder does."""
    shutil.copytree(
        Path(byway.__file__).parent, tmp_path / "byway", ignore=lambda *_: ["__pycache__"]
    )
    (tmp_path / "byway/support/__pycache__").touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    script = (
        "import numpy; from byway.solvers.routes import packed;"
        "packed._is_symmetric(numpy.eye(2)); print(packed.__file__)"
    )
    first, second = (
        subprocess.run(
            [sys.executable, "-c", script],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        for _ in range(2)
    )
    assert first.stdout.startswith(str(tmp_path))
    assert ("compiling" in first.stderr, "compiling" in second.stderr) == (True, False)
