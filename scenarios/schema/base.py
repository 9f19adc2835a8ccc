"""The kinds of value in a scenario, and how a fault in one is put into words."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any, TypeVar
from unicodedata import normalize

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from byway.events.streams import Span
from byway.scenarios.schema.clock import ClockReader, MalformedTimeError, shift_hours
from byway.support.errors import InputError, unknown
from byway.support.limits import LARGEST


class SchemaModel(BaseModel):
    """A table of a scenario file. Nothing is coerced, and no key is ignored."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _read_keys(cls, given: Any, info: ValidationInfo) -> Any:
        """Refuse an unknown key, and read `at` and `until` together, as a period."""
        if isinstance(given, dict):
            keys = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in keys:
                    raise unknown("key", str(key), keys)
            if "at" in given and "until" in given:
                with suppress(MalformedTimeError):  # its own key reports that
                    at, until = clock_of(info).period(given["at"], given["until"])
                    return given | {"at": at, "until": until}
        return given

    def given(self, *keys: str) -> list[str]:
        """Return those of these keys that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def require_one(self, *keys: str, or_none: bool = False) -> None:
        given = self.given(*keys)
        if len(given) > 1:
            raise InputError(f"has both {given[0]!r} and {given[1]!r}; give only one")
        if not given and not or_none:
            raise InputError(f"needs one of {', '.join(map(repr, keys))}")


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _printable(text: str) -> str:
    if not text.strip():
        raise InputError("must not be empty")
    if any(c < " " or "\x7f" <= c < "\xa0" or "\ud800" <= c <= "\udfff" for c in text):
        raise InputError(f"{text!r} holds a control character")
    return normalize("NFC", text)  # as are the names in tables


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_pair(value: Any) -> Any:
    if not isinstance(value, list):
        return [value, value]
    if len(value) != 2:
        raise InputError("must be a number or [low, high]")
    return value


def _in_order(pair: list[float]) -> list[float]:
    if pair[0] > pair[1]:
        raise InputError(f"must be [low, high], but {pair[0]:g} is above {pair[1]:g}")
    return pair


def clock_of(info: ValidationInfo) -> ClockReader:
    return info.context or ClockReader()


def _minutes(value: Any, info: ValidationInfo) -> Any:
    return clock_of(info).moment(value)


def _two(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, list):
        return value
    if len(value) != 2:
        raise InputError("must be [start, end]")
    with suppress(MalformedTimeError):  # the item itself reports that
        return clock_of(info).period(*value)
    return value


def _one_or_two(value: Any, info: ValidationInfo) -> Any:
    return _two(_as_pair(value), info)


def _as_shift(value: Any, info: ValidationInfo) -> Any:
    if (hours := shift_hours(value)) is None:
        return _two(value, info)
    clock_of(info).is_used |= not all(isinstance(end, int | float) for end in value)
    return list(hours)


def _runs_forwards(pair: list[float | None]) -> list[float | None]:
    if pair[0] is not None and pair[1] is not None and pair[0] > pair[1]:
        raise InputError("ends before it starts (for a time after midnight, count on, as in 25:30)")
    return pair


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Id = Annotated[str, BeforeValidator(_as_text), AfterValidator(_printable)]
Ids = Annotated[list[Id], BeforeValidator(as_list), Field(min_length=1)]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
Share = Annotated[float, Field(ge=0, le=1)]
Whole = Annotated[int, BeforeValidator(_whole), Field(ge=0)]
Range = Annotated[list[Amount], BeforeValidator(_as_pair), AfterValidator(_in_order)]
PositiveRange = Annotated[list[Positive], BeforeValidator(_as_pair), AfterValidator(_in_order)]

Amounts = Annotated[list[Amount], BeforeValidator(as_list), Field(min_length=1, max_length=100)]
# A key of one of these types takes clock times, and keeps the rule for nights.
Time = Annotated[Amount, BeforeValidator(_minutes)]
TimeRange = Annotated[list[Time], BeforeValidator(_one_or_two), AfterValidator(_in_order)]
Period = Annotated[list[Time], BeforeValidator(_two), AfterValidator(_runs_forwards)]
Shift = Annotated[list[Time], BeforeValidator(_as_shift), AfterValidator(_runs_forwards)]
Window = Annotated[list[Time | None], BeforeValidator(_two), AfterValidator(_runs_forwards)]

SomeTable = TypeVar("SomeTable", bound=SchemaModel)


def span(pair: list[float] | None) -> Span | None:
    return Span(*pair) if pair else None


def validate(table: type[SomeTable], given: Any, clock: ClockReader | None = None) -> SomeTable:
    """Check what was given; the first fault is raised, with its key."""
    try:
        return table.model_validate(given, context=clock)
    except ValidationError as error:
        fault = error.errors()[0]
        key = _key_path(given, fault["loc"])
        raise InputError(f"{key}: {_cause(fault)}" if key else _cause(fault)) from None


def validate_arguments(table: type[SomeTable], **given: Any) -> SomeTable:
    """Check a function's arguments as a file's keys are checked."""
    plain = {key: v.item() if isinstance(v, np.generic) else v for key, v in given.items()}
    return validate(table, {key: value for key, value in plain.items() if value is not None})


def _key_path(given: Any, location: Sequence[str | int]) -> str:
    """Return the part of pydantic's location that is in the file, as in ``tasks[2].demand``."""
    path = ""
    for part in location:
        if isinstance(given, list) and isinstance(part, int):
            path, given = f"{path}[{part}]", given[part]
        elif isinstance(given, dict) and part in given:
            path, given = f"{path}.{part}", given[part]
    return path.lstrip(".")


_CAUSES = {
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "string_type": "must be text",
    "bool_type": "must be true or false",
    "list_type": "must be a list",
    "dict_type": "must be a table",
    "model_type": "must be a table",
    "model_attributes_type": "must be a table",
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than_equal": "must be at most {le:g}",
    "too_long": "must have at most {max_length} items",
    "literal_error": "must be {expected}",
}


def _cause(fault: Any) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return f"needs the key {fault['loc'][-1]!r}"
    if kind == "union_tag_not_found":
        return "needs the key 'type'"
    if kind == "union_tag_invalid":
        types = [tag.strip("'") for tag in context["expected_tags"].split(", ")]
        return str(unknown("type", context["tag"], types))
    if kind == "too_short":
        return "must not be empty"
    if kind == "greater_than_equal" and context["ge"] == 0:
        return f"must not be negative, but is {_quoted(fault['input'])}"
    cause = _CAUSES[kind].format(**context) if kind in _CAUSES else fault["msg"]
    return f"{cause}, not {_quoted(fault['input'])}"


def _quoted(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = str(value) if isinstance(value, float) else json.dumps(value, default=str)
    return text if len(text) <= 40 else f"{text[:40]}..."
