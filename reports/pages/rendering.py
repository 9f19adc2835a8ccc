"""Filling a page's template, with its styles and scripts inside it."""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib import import_module
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from byway.reports.formatting import amounts, counted, figure, share, signed, some_of
from byway.reports.moved_places import describe_moved
from byway.reports.result import Json

# By command: the module whose `context` fills the template of the same name.
PAGES = {
    "run": "day.run",
    "solve": "solve",
    "locate": "locate",
    "compare": "studies.compare",
    "replay": "replay",
    "stress": "studies.stress",
}
_STYLES = "page tables charts map day print"
# Each comes after those that it imports.
_SCRIPTS = "format line paint arrows gestures map static-map animation scene plans player main"
_MODULE_WORDS = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


def page_of(command: str, summary: Json, page_data: Json) -> str:
    context = import_module(f"{__package__}.{PAGES[command]}").context(summary, page_data)
    return _environment().get_template(f"{command}.html").render(summary=summary, **context)


def sheets_page(**context: Any) -> str:
    style = Markup(_joined("styles", "sheets", "css"))
    return _environment().get_template("sheets.html").render(sheet_style=style, **context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    formatters = (amounts, counted, describe_moved, figure, share, signed, some_of)
    environment.filters.update({function.__name__: function for function in formatters})
    # Modules cannot import each other within one file, so they are joined into one.
    script = _MODULE_WORDS.sub("", _joined("scripts", _SCRIPTS, "js"))
    environment.globals.update(
        style=Markup(_joined("styles", _STYLES, "css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return environment


def _joined(folder: str, names: str, ending: str) -> str:
    home = files(__package__) / folder
    return "\n".join((home / f"{name}.{ending}").read_text("utf-8") for name in names.split())
