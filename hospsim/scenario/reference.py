"""The page of parameters, from the schemas: python -m hospsim.scenario.reference > docs/parameters.md"""

from collections.abc import Iterator
from datetime import date
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from .ensemble import value_at
from .keys.checking import annotation_parts, choices_of, section_of
from .keys.distributions import Distribution, Logistic, Quadratic, Stay
from .keys.schemas import SCHEMAS
from .loading import load_scenario
from .scenario import Scenario
from .sources.documents import shipped_names

_FORMS = (Stay, Distribution, Logistic, Quadratic)
_WORDS = {bool: "true or false", date: "date", str: "text", tuple: "list", dict: "table"}
_INTRODUCTION = """# Parameters

Generated from the schemas by `python -m hospsim.scenario.reference > docs/parameters.md`.

Any key may be given in a scenario file, a policy, `--set` or `--vary`. Its name carries its unit. The file
that `hospsim init PRESET FILE` writes gives each value's source. *Drawn* values come from the preset's
ensemble, and a dash is unset. `"unset"` takes away an optional value that a preset gave."""


def _limits(field: FieldInfo) -> dict[str, Any]:
    parts = annotation_parts(field.annotation)
    rules = [
        *(rule for part in parts if isinstance(part, FieldInfo) for rule in part.metadata),
        *field.metadata,
    ]
    return {name: getattr(rule, name) for rule in rules for name in ("ge", "gt", "le") if hasattr(rule, name)}


def _range(field: FieldInfo) -> str:
    if section := section_of(field):
        return f"[{section.__name__}](#{section.__name__.lower()})"
    if choices := choices_of(field):
        return ", ".join(map(str, choices))
    parts = [getattr(part, "__origin__", part) for part in annotation_parts(field.annotation)]
    if word := next((_WORDS[part] for part in parts if isinstance(part, type) and part in _WORDS), None):
        return word
    limits = {name: f"{limit:,.10g}" for name, limit in _limits(field).items()}
    low = limits.get("ge") or f"above {limits['gt']}" if {"ge", "gt"} & set(limits) else "any"
    return f"{'whole, ' * (int in parts)}{low}" + (f" to {limits['le']}" if "le" in limits else "")


def _shown(value: Any) -> str:
    if isinstance(value, BaseModel):
        given = value.model_dump(exclude_defaults=True)
        return ", ".join(_shown(part) for part in given.values()) or "-"
    if isinstance(value, tuple | dict):
        return f"{len(value)} entries" if value else "-"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else "-" if value in (None, "") else str(value)


def _value(scenario: Scenario, name: str) -> str:
    if scenario.ensemble and any(key == name or key.startswith(f"{name}.") for key in scenario.ensemble.keys):
        return "drawn"
    return _shown(value_at(scenario.settings, name))


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _sections(schema: type[BaseModel], prefix: str, presets: list[Scenario]) -> Iterator[str]:
    rows, inner = [], []
    for name, field in schema.model_fields.items():
        section = section_of(field)
        if section and section not in _FORMS:
            values = [value_at(each.settings, prefix + name) for each in presets]
            listed = any(isinstance(value, tuple | dict) for value in values)
            inner.append((section, f"{prefix}{name}.", [] if listed else presets))
        elif name != "description":
            values = [_value(scenario, prefix + name) for scenario in presets]
            rows.append([f"`{name}`", field.description or "", _range(field), *values])
    if rows:
        yield from [f"### {prefix.rstrip('.')}"] if prefix else []
        yield _table(["key", "meaning", "range", *(scenario.source for scenario in presets)], rows)
    for arguments in inner:
        yield from _sections(*arguments)


def parameters_page() -> str:
    presets = [load_scenario(name, {}) for name in shipped_names("presets") if name != "utrecht-described"]
    blocks = [_INTRODUCTION]
    for model, schema in SCHEMAS.items():
        blocks += [f"## {model}", *_sections(schema, "", [p for p in presets if p.settings.model == model])]
    blocks.append("## Distributions and curves")
    for form in _FORMS:
        inherited = Distribution.model_fields if form is Stay else {}
        own = {name: field for name, field in form.model_fields.items() if name not in inherited}
        rows = [[f"`{name}`", field.description or "", _range(field)] for name, field in own.items()]
        blocks += [f"### {form.__name__}", form.__doc__ or "", _table(["key", "meaning", "range"], rows)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    print(parameters_page(), end="")
