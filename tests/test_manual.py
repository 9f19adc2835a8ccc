"""The manual's commands and examples work as written."""

import re
import shlex
from pathlib import Path

import pytest

import byway
from helpers.command import command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    return [
        pytest.param(block, id=page.stem)
        for page in PAGES
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)
        if not block.startswith("make")
    ]


@pytest.mark.parametrize("block", blocks("python"))
def test_python(block, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("block", blocks("toml"))
def test_scenarios(block, tmp_path):
    (tmp_path / "example.toml").write_text(block)
    summary = byway.run(tmp_path / "example.toml").summary
    assert (summary["problems"], summary["unserved"]) == ([], {})


@pytest.mark.parametrize("block", blocks("sh"))
def test_commands(block, tmp_path):
    for folder in ("docs", "scenarios"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        done = command(*arguments, cwd=tmp_path)
        assert (program, done.returncode) == ("byway", 0), done.stderr
        assert "failed" not in done.stdout


@pytest.mark.parametrize("block", blocks("console"))
def test_transcripts(block):
    line, shown = block.split("\n", 1)
    assert command(*shlex.split(line)[2:]).stdout == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / path if path else page).read_text(errors="replace")
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
        ]
