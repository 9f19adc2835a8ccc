"""The scenario format as a JSON Schema, for editors and for programs that write scenarios."""

from collections.abc import Callable
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from byway.scenarios.schema.scenario import SCENARIO_FORMAT, ScenarioFile

_ID = {"type": ["string", "number"]}

# What else each validator, by its name, lets a file write in place of the full form.
_SHORT_FORMS: dict[str, Callable[[JsonSchemaValue], JsonSchemaValue | None]] = {
    "_read_keys": lambda full: None,
    "_two": lambda full: None,
    "_as_shift": lambda full: None,
    "_whole": lambda full: None,
    "_as_text": lambda full: {"type": "number"},
    "_minutes": lambda full: {"type": "string", "description": "A clock time, such as 08:30"},
    "_as_place": lambda full: _ID,
    "_as_stop": lambda full: _ID,
    "as_list": lambda full: full["items"],
    "_as_pair": lambda full: full["items"],
    "_one_or_two": lambda full: full["items"],
    "_as_trips": lambda full: full["items"],
}
_KEYWORDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum"}


class _ShortFormGenerator(GenerateJsonSchema):
    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> Any:
        full = self.generate_inner(schema["schema"])
        short = _SHORT_FORMS[schema["function"]["function"].__name__](full)
        return full if short is None else {"anyOf": [full, short]}

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """Pydantic leaves a bound that follows a validator under its own name."""
        made = super().generate_inner(schema)
        return {_KEYWORDS.get(key, key): value for key, value in made.items()}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    """Return the schema of keys and types. Whether they agree is for `byway check` to say."""
    made = ScenarioFile.model_json_schema(schema_generator=_ShortFormGenerator)
    about = f"A Byway scenario, format {SCENARIO_FORMAT}"
    return {"$schema": _ShortFormGenerator.schema_dialect, **made, "title": about}
