"""A solver's options: the keyword arguments of its class or factory."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, fields, is_dataclass
from math import inf
from typing import Any, NamedTuple, TypeVar

from byway.support.errors import InputError, unknown

Number = TypeVar("Number", int, float)
Choice = TypeVar("Choice", str, bool)


class Option(NamedTuple):
    """An option's default, description and allowed values."""

    default: Any  # `inspect.Parameter.empty` if it has to be given
    about: str = ""
    least: float = -inf
    most: float = inf
    choices: tuple[Any, ...] = ()


def option(default: Number, about: str, least: float, most: float = 1e9) -> Number:
    """Return a numeric field of a built-in solver. `byway solvers` shows `about`."""
    return field(default=default, metadata={"option": Option(default, about, least, most)})


def text_option(default: str, about: str) -> str:
    return field(default=default, metadata={"option": Option(default, about)})


def choice_option(about: str, default: Choice, *others: Choice) -> Choice:
    described = Option(default, about, choices=(default, *others))
    return field(default=default, metadata={"option": described})


def options_of(factory: Callable[..., object]) -> dict[str, Option]:
    declared = fields(factory) if is_dataclass(factory) else ()
    described = {each.name: each.metadata.get("option") for each in declared}
    return {
        name: described.get(name) or Option(parameter.default)
        for name, parameter in inspect.signature(factory).parameters.items()
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }


def check_options(
    known: Mapping[str, Option], given: Mapping[str, Any], other_keys: Sequence[str]
) -> None:
    """Raise InputError for an option that is unknown, missing or out of range."""
    for name in given:
        if name not in known:
            raise unknown("option", name, [*known, *other_keys], most_listed=100)
    for name, (default, _, least, most, choices) in known.items():
        value: Any = given.get(name)
        if name not in given:
            if default is inspect.Parameter.empty:
                raise InputError(f"needs the option {name!r}")
        elif choices and (type(value) is not type(default) or value not in choices):
            words = " or ".join(str(choice).lower() for choice in choices)
            raise InputError(f"{name}: must be {words}, not {value!r}")
        elif least > -inf:
            whole = isinstance(default, int)
            if type(value) not in (int, int if whole else float) or not least <= value <= most:
                wanted = f"a {'whole ' * whole}number from {least:g} to {most:g}"
                raise InputError(f"{name}: must be {wanted}, not {value!r}")
