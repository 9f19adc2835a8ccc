import ast
import tomllib
from collections import Counter
from pathlib import Path

import byway

ROOT = Path(__file__).parent.parent


def test_every_package_is_listed_for_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join((package, *path.parent.relative_to(ROOT / folder).parts))
        for package, folder in settings["package-dir"].items()
        for path in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(settings["packages"])


def test_every_file_of_the_pages_is_listed_for_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    pages = ROOT / "reports/pages"
    patterns = settings["package-data"]["byway.reports.pages"]
    listed = {path for pattern in patterns for path in pages.glob(pattern)}
    assert listed == {path for path in pages.rglob("*.*") if path.suffix not in (".py", ".pyc")}


def test_every_public_name_can_be_imported():
    assert [getattr(byway, name).__name__ for name in byway.__all__] == byway.__all__


def test_no_two_classes_share_a_name():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = settings["package-dir"].values()
    files = {path.resolve() for folder in folders for path in (ROOT / folder).rglob("*.py")}
    nodes = (node for path in files for node in ast.walk(ast.parse(path.read_bytes())))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert names["Instance"] == 1
    assert [name for name, count in names.items() if count > 1] == []
