"""What `byway solvers` says of each solver."""

import inspect
from pathlib import Path
from typing import Any

from byway.solvers.options import options_of
from byway.solvers.plugins.program import Program
from byway.solvers.registry import BUILT_IN, installed, load_plug_in
from byway.support.errors import InputError


def describe_solvers() -> list[dict[str, Any]]:
    """Return a record for each solver. One that cannot be used is listed with its `problem`."""
    described = []
    for name in (*BUILT_IN, Program.name, *installed()):
        maker: Any = Program if name == Program.name else BUILT_IN.get(name)
        problem = solver = None
        try:
            if name in BUILT_IN:
                solver = maker()
            maker = maker or load_plug_in(name, Path())
        except InputError as error:
            problem = str(error)
        described.append({"name": name, **_describe(maker, solver), "problem": problem})
    return described


def _describe(maker: Any, solver: Any) -> dict[str, Any]:
    options = options_of(maker) if inspect.isclass(maker) else {}
    features = getattr(solver or maker, "features", ())
    return {
        "about": (maker.__doc__ or "").strip().split("\n")[0] if maker else "",
        "features": [] if isinstance(features, property) else sorted(features),
        "options": {
            name: {"default": _as_json(option.default), "about": option.about}
            for name, option in options.items()
        },
    }


def _as_json(default: object) -> object:
    if default is inspect.Parameter.empty:
        return None
    return default if isinstance(default, str | int | float | None) else repr(default)
