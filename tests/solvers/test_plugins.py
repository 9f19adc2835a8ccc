"""Other people's solvers: how they are named, and what happens when they go wrong."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

import byway
from helpers.command import command
from helpers.tiny import event, records, run, scenario, task

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
# Repairing costs 60; starting afresh would cost 80.
DAY = scenario([task("R")], [event(4, "task_added", task=task("Q"))])


def raises(instance, budget, rng, start):
    return 1 / 0


def exits(instance, budget, rng, start):
    sys.exit(3)


def scribbles(instance, budget, rng, start):
    instance.cost[:] = 0


def forgets(instance, budget, rng, start):
    return [[0]]


def mumbles(instance, budget, rng, start):
    return [["first", None]]


def python_program(code, **options):
    named = {"solver": "program", "command": [sys.executable, "-c", code], **options}
    return byway.load(DAY | {"policies": {"mine": named}}, allow_code=True)


def assert_survived(day, caplog, reason):
    assert (day.summary["cost"], day.summary["served"]) == (60, 2)
    [failure] = day.summary["solver_failures"]
    assert reason in failure
    assert [record["reason"] for record in records(day, "solver_failed")] == [failure]
    assert failure in caplog.text
    assert failure in str(day)


@pytest.mark.parametrize("policy", ["reoptimize", "return-first"])
@pytest.mark.parametrize(
    ("solver", "reason"),
    [
        (raises, "raised ZeroDivisionError: division by zero (test_plugins.py, line"),
        (exits, "raised SystemExit"),
        (scribbles, "read-only"),
        (forgets, "gave an illegal plan"),
        (mumbles, "returned no plan"),
    ],
)
def test_a_failing_python_solver_leaves_the_repaired_plan(policy, solver, reason, caplog):
    assert_survived(run(DAY, policy, solver=solver), caplog, reason)
    with pytest.raises(byway.SolverError):
        byway.run(DAY, policy=policy, solver=solver, strict=True)


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("print('hello')", "wrote 'hello\\n', which is not a JSON object"),
        ("print('{\"routes\": [[[0.5, 1]]]}')", "routes must be lists"),
        ("print('{\"routes\": [[99]]}')", "there is no task 99"),
        ("raise SystemExit('out of cheese')", "exited with code 1: 'out of cheese'"),
        ("while True: print('y' * 10**6)", "wrote more than 50 MB"),
    ],
)
def test_a_failing_program_leaves_the_repaired_plan(code, reason, caplog):
    assert_survived(run(python_program(code), "mine"), caplog, reason)


def test_a_solver_that_unlocks_its_arrays_fools_only_itself():
    def cheat(instance, budget, rng, start):
        instance.cost.setflags(write=True)
        instance.cost[:] = 0
        return [[task] for task in range(instance.size)]

    assert run(DAY, solver=cheat).summary["cost"] == 60


def test_a_programs_standard_error_is_passed_on(capsys):
    run(python_program("import sys; print('debugging', file=sys.stderr)"), "mine")
    assert "debugging" in capsys.readouterr().err


def test_a_program_that_hangs_is_ended(tmp_path, caplog):
    note = tmp_path / "pid"
    code = f"import os, time; open({str(note)!r}, 'w').write(str(os.getpid())); time.sleep(600)"
    assert_survived(
        run(python_program(code, timeout=1), "mine"), caplog, "within 1 s, and was ended"
    )
    with pytest.raises(ProcessLookupError):
        os.kill(int(note.read_text()), 0)


def test_a_command_is_not_given_to_a_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = f"{sys.executable} {EXAMPLES / 'in_order.py'} > written; $(touch touched)"
    assert byway.solve(DAY, solver=f"program:command={words}").summary["cost"] == 60
    assert list(tmp_path.iterdir()) == []


def test_the_default_solver_replaces_one_that_fails_at_the_initial_plan(caplog):
    given = byway.load(DAY | {"morning": {"solver": raises}}, allow_code=True)
    assert_survived(run(given), caplog, "ZeroDivisionError")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "noisy.py").write_text(
        "import os, pathlib\n"
        "pathlib.Path(__file__).with_name('imported').touch()\n"
        "print('importing')\n"
        "def keep(instance, budget, rng, start):\n"
        "    print('thinking'); os.write(1, b'hard')\n"
        "    return start\n"
    )
    policies = {
        "module": {"solver": "noisy:keep"},
        "program": {"solver": "program", "command": [sys.executable, "noisy.py"]},
        "loaded": {"solver": "ruin-recreate"},
    }
    (tmp_path / "day.json").write_text(json.dumps(DAY | {"policies": policies}))
    return tmp_path


@pytest.mark.parametrize("policy", ["module", "program", "loaded:solver=noisy:keep"])
def test_a_scenario_alone_runs_no_code(folder, policy):
    with pytest.raises(byway.InputError, match="--allow-code"):
        byway.run(folder / "day.json", policy=policy)
    assert byway.run(folder / "day.json").summary["cost"] == 60
    assert not (folder / "imported").exists()


def test_nor_does_its_initial_plan(folder):
    with pytest.raises(byway.InputError, match=r"morning: .*--allow-code"):
        byway.run(DAY | {"morning": {"solver": f"{folder / 'noisy.py'}:keep"}})
    assert not (folder / "imported").exists()


def test_allowed_code_runs_and_its_printing_stays_out_of_the_json(folder):
    done = command("run", folder / "day.json", "--policy", "module", "--allow-code", "--json")
    assert json.loads(done.stdout)["solver_failures"] == []
    assert all(word in done.stderr for word in ("importing", "thinking", "hard"))


def test_strict_makes_a_failure_an_error(folder):
    done = command("run", folder / "day.json", "--policy", "program", "--allow-code", "--strict")
    assert (done.returncode, done.stdout) == (1, "")
    assert "not a JSON object" in done.stderr


def test_an_entry_point_is_listed_and_found_but_not_by_a_scenario(tmp_path, monkeypatch):
    shutil.copy(EXAMPLES / "nearest.py", tmp_path)
    (metadata := tmp_path / "nearest-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: nearest\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[byway.solvers]\nnearest = nearest:Nearest\nbroken = nowhere:Nothing\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    listed = {solver["name"]: solver for solver in byway.list_solvers().summary["solvers"]}
    assert listed["nearest"]["options"]["choices"]["default"] == 2
    assert "No module named 'nowhere'" in listed["broken"]["problem"]
    assert run(DAY, "reoptimize:solver=nearest,choices=1", strict=True).summary["cost"] == 60
    with pytest.raises(byway.InputError, match="--allow-code"):
        byway.run(DAY | {"morning": {"solver": "nearest"}})


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("abc:time_limit=1", "'time_limit' goes beside it, as --time-limit does"),
        ("abcd", "did you mean 'abc'.*'hma', 'acopr', .*'pyvrp', 'exact', 'program'"),
        ("abc:colny=3", "unknown option 'colny'; did you mean 'colony'.*'age_limit'"),
        ("abc:colony=0", "colony: must be a whole number from 1"),
        ("hma:cost_weight=high", "cost_weight: must be a number from 0 to 1"),
        ("program", "needs the option 'command'"),
        ("program:command=./nothing", "there is no program './nothing'"),
        ("nowhere:Solver", "No module named 'nowhere'"),
        ("math:pi", "must be a function, or have a method named solve"),
        (f"{EXAMPLES / 'nearest.py'}:Nearest:choice=1", "did you mean 'choices'"),
    ],
)
def test_a_solver_that_cannot_be_made_is_bad_input(solver, message):
    with pytest.raises(byway.InputError, match=message):
        byway.solve(DAY, solver=solver)


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    with pytest.raises(byway.InputError, match=r"pip install.*\[pyvrp\]"):
        byway.solve(DAY, solver="pyvrp")
