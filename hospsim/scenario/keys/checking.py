"""Checking a document against the schema, with one plain message for what is wrong."""

import difflib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from ...errors import InputError, nearest, unknown
from .pathogen import OTHERS, bare, split_key
from .published_names import XML_KEYS

_Model = TypeVar("_Model", bound=BaseModel)
_BOUNDS = {
    "greater_than_equal": "at least {ge}",
    "less_than_equal": "at most {le}",
    "greater_than": "above {gt}",
    "less_than": "below {lt}",
}


def validate(schema: type[_Model], document: dict[str, Any]) -> _Model:
    try:
        return schema.model_validate(document)
    except ValidationError as failure:
        # A misspelt key also leaves the right one missing; the misspelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explain(schema, error) from None


def annotation_parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from annotation_parts(argument)


def section_of(field: FieldInfo) -> type[BaseModel] | None:
    """The section that a key holds, alone, optionally or in a list."""
    return next(
        (p for p in annotation_parts(field.annotation) if isinstance(p, type) and issubclass(p, BaseModel)),
        None,
    )


@cache
def schema_keys(schema: type[BaseModel], prefix: str = "") -> Mapping[str, FieldInfo]:
    keys = {}
    for name, field in schema.model_fields.items():
        if name == OTHERS:
            continue
        keys[prefix + name] = field
        if section := section_of(field):
            keys.update(schema_keys(section, f"{prefix}{name}."))
    return keys


def choices_of(field: FieldInfo) -> list[Any]:
    return [
        choice
        for part in annotation_parts(field.annotation)
        if get_origin(part) is Literal
        for choice in get_args(part)
    ]


def takes_whole_numbers(schema: type[BaseModel], name: str) -> bool:
    field = schema_keys(schema).get(".".join(part for part in bare(name).split(".") if not part.isdecimal()))
    return field is not None and int in annotation_parts(field.annotation)


def unknown_key(schema: type[BaseModel], name: str) -> InputError:
    keys = schema_keys(schema)
    if name.partition(".")[0] == "trigger" and "trigger" not in keys and "above" not in keys:
        return InputError(
            "A trigger belongs to a policy. Write --with POLICY+trigger.KEY=VALUE, "
            "or --vary policy.trigger.KEY=..."
        )
    name = name.removeprefix(f"{OTHERS}.")
    path = [part for part in bare(name).split(".") if not part.isdigit()] or [name]
    parent, leaf = ".".join(path[:-1]), path[-1]
    siblings = {key.rpartition(".")[2]: key for key in keys if key.rpartition(".")[0] == parent}
    same_leaf = [key for key in keys if key.endswith(f".{leaf}")]
    published = difflib.get_close_matches(leaf, XML_KEYS, n=1, cutoff=0.85)
    if same_leaf:
        match = nearest(name, same_leaf) or same_leaf[0]
    elif close := difflib.get_close_matches(leaf, siblings, n=1, cutoff=0.75):
        match = siblings[close[0]]
    elif published and XML_KEYS[published[0]].key in keys:
        match = XML_KEYS[published[0]].key
    else:
        match = nearest(".".join(path), keys) or ""
    owner = f"{split_key(name)[0] or ''}.".lstrip(".")
    hint = (
        f"Did you mean '{owner}{match}'?" if match else "`hospsim init FILE` writes a scenario with its keys."
    )
    return InputError(f"Unknown key '{name}'. {hint}")


def _first_leaf(name: str, value: Any) -> str:
    while isinstance(value, dict) and value:
        inner, value = next(iter(value.items()))
        name += f".{inner}"
    return name


def _explain(schema: type[BaseModel], error: Any) -> InputError:
    name = ".".join(map(str, error["loc"])).removeprefix(f"{OTHERS}.")
    kind, value = error["type"], error["input"]
    if kind == "extra_forbidden":
        return unknown_key(schema, _first_leaf(name, value))
    if kind == "missing":
        return InputError(f"The key '{name}' is missing.")
    if kind == "value_error":
        reason = str(error["ctx"]["error"]).removesuffix(".")
        return InputError(f"{name}: {reason}." if name else f"{reason}.")
    if kind == "literal_error":
        field = schema_keys(schema)[bare(".".join(part for part in error["loc"] if isinstance(part, str)))]
        return unknown(name, str(value), map(str, choices_of(field)))
    if kind in _BOUNDS:
        limits = {
            bound: f"{limit:,.10g}" if isinstance(limit, int | float) else limit
            for bound, limit in error["ctx"].items()
        }
        return InputError(f"{name} = {value} is out of range: it must be {_BOUNDS[kind].format(**limits)}.")
    expected = {"model_type": "a table of keys", "tuple_type": "a list"}.get(kind)
    reason = f"it should be {expected}" if expected else error["msg"].replace("Input", "it")
    return InputError(f"{name} = {value!r} is not valid: {reason}.")
