"""A solver's options: the keyword arguments of whatever makes it."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, fields, is_dataclass
from math import inf
from typing import Any, NamedTuple, TypeVar

from byway.support.errors import InputError, unknown

Number = TypeVar("Number", int, float)
Choice = TypeVar("Choice", str, bool)


class Option(NamedTuple):
    default: Any  # `inspect.Parameter.empty` if it has to be given
    about: str = ""
    least: float = -inf
    most: float = inf
    choices: tuple[Any, ...] = ()


def option(default: Number, about: str, least: float, most: float = 1e9) -> Number:
    """A field of a built-in solver, with what `byway solvers` says of it, and its range."""
    return field(default=default, metadata={"option": Option(default, about, least, most)})


def text_option(default: str, about: str) -> str:
    return field(default=default, metadata={"option": Option(default, about)})


def choice_option(about: str, *choices: Choice) -> Choice:
    """The first choice is the default."""
    return field(
        default=choices[0], metadata={"option": Option(choices[0], about, choices=choices)}
    )


def options_of(maker: Callable[..., object]) -> dict[str, Option]:
    described = (
        {f.name: f.metadata.get("option") for f in fields(maker)} if is_dataclass(maker) else {}
    )
    return {
        name: described.get(name) or Option(parameter.default)
        for name, parameter in inspect.signature(maker).parameters.items()
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }


def check_options(
    known: Mapping[str, Option], given: Mapping[str, Any], other_keys: Sequence[str]
) -> None:
    for name in given:
        if name not in known:
            raise unknown("option", name, [*known, *other_keys], most_listed=100)
    for name, expected in known.items():
        if name not in given:
            if expected.default is inspect.Parameter.empty:
                raise InputError(f"needs the option {name!r}")
        elif expected.choices:
            if (
                type(given[name]) is not type(expected.default)
                or given[name] not in expected.choices
            ):
                words = " or ".join(str(choice).lower() for choice in expected.choices)
                raise InputError(f"{name}: must be {words}, not {given[name]!r}")
        elif expected.least > -inf:
            whole, value = isinstance(expected.default, int), given[name]
            kinds = (int,) if whole else (int, float)
            if type(value) not in kinds or not expected.least <= value <= expected.most:
                raise InputError(
                    f"{name}: must be a {'whole ' * whole}number "
                    f"from {expected.least:g} to {expected.most:g}, not {value!r}"
                )
