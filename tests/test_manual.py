"""The manual's commands and examples work as written."""

import json
import re
import shlex
from pathlib import Path

import pytest

import byway
from helpers.command import command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BIN_ROUND = ROOT / "docs/bin-round.md"  # needs a real map, and its steps share a folder

FAILED_CALLS = r"failed call|served, and \d+ failed"  # of a log, unlike a failed run or audit
NUMBER = r"\d+(\.\d+)?"
# What each page's Python example prints. Figures that depend on a solver's search are left open.
PRINTED = {
    "README": r"waste: policy reoptimize:latency=5, seed 3\n.*\nMorning plan: 65 tasks .*"
    r"65 served, 1 refused\n.*Audit +passed\n.*\[66 rows x 8 columns\].*v4 .* home.*road_closed.*",
    "api": rf"stick {NUMBER}\nrr1 {NUMBER}\nreoptimize {NUMBER}\n",
    "compare": r" +count +mean .*\nrr1 +10\.0 .*\nstick +10\.0 .*",
    "locate": r".*\[3 rows x 7 columns\]\ndesign-1: policy rr1.*18 served\n.*Audit +passed\n",
    "own-solver": rf"sweeping: cost {NUMBER} km for 62 tasks in 62 trips.*one_trip_each.*"
    rf"\n{NUMBER}\n",
    "own-policy": rf"{NUMBER}\n",
    "stepping": rf"{NUMBER} {NUMBER}\n",
    "solvers": rf"({NUMBER} [^\n]*Instance[^\n]* \([^\n]*\)\n{NUMBER}\n){{3,}}",
}


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def blocks(language):
    return [
        pytest.param(page.stem, block, id=page.stem)
        for page in PAGES
        for block in blocks_of(page, language)
        if not block.startswith("make") and page != BIN_ROUND
    ]


@pytest.mark.parametrize(("page", "block"), blocks("python"))
def test_python(page, block, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block, {})
    printed = capsys.readouterr().out
    assert re.fullmatch(PRINTED[page], printed, re.S), printed


@pytest.mark.parametrize(("page", "block"), blocks("toml"))
def test_scenarios(page, block, tmp_path):
    (tmp_path / "example.toml").write_text(block)
    summary = byway.run(tmp_path / "example.toml").summary
    assert (summary["problems"], summary["unserved"]) == ([], {})


@pytest.mark.parametrize(("page", "block"), blocks("sh"))
def test_commands(page, block, tmp_path):
    for folder in ("docs", "scenarios"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        done = command(*arguments, cwd=tmp_path)
        assert (program, done.returncode) == ("byway", 0), done.stderr
        assert "failed" not in re.sub(FAILED_CALLS, "", done.stdout).lower()
        if "--json" in arguments or arguments == ["schema"]:
            assert json.loads(done.stdout).keys() & {"cost", "properties"}
        elif arguments[0] == "run":
            assert re.search(r"^Tasks +[1-9]\d* served.*^Audit +passed$", done.stdout, re.S | re.M)
        if "--out" in arguments:
            out = tmp_path / arguments[arguments.index("--out") + 1]
            if out.suffix == ".toml":
                assert byway.check(out).summary["unservable"] == {}
            else:
                assert "<h1>" in (out / "report.html").read_text()


@pytest.mark.parametrize(("page", "block"), blocks("console"))
def test_transcripts(page, block):
    line, shown = block.split("\n", 1)
    assert command(*shlex.split(line)[2:]).stdout == shown


def test_the_bin_round(data, tmp_path):
    (tmp_path / "monaco.osm.gz").symlink_to(data / "maps/monaco.osm.gz")
    (tmp_path / "bins.toml").write_text(*blocks_of(BIN_ROUND, "toml"))
    for block in blocks_of(BIN_ROUND, "console"):
        line, shown = block.split("\n", 1)
        # The page says that figures vary, and leaves some lines out.
        parts = (re.sub(NUMBER, "0", part) for part in shown.split("...\n"))
        printed = command(*shlex.split(line)[2:], cwd=tmp_path).stdout
        pattern = ".*".join(map(re.escape, parts))
        assert re.fullmatch(pattern, re.sub(NUMBER, "0", printed), re.S), printed
    sheets = (tmp_path / "out/plan/route-sheets.html").read_text()
    assert all(words in sheets for words in ("Unload", "west-tip", "Break", "Turn left"))
    day = json.loads((tmp_path / "out/shut/summary.json").read_text())
    assert (day["served"], day["unserved"], day["stranded"]) == (193, {}, [])
    assert day["facility_calls"]["east-tip"] > 0
    assert day["finish_time"] > day["planned_finish"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / path if path else page).read_text(errors="replace")
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
        ]
