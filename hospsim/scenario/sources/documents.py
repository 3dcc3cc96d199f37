"""Scenarios as nested dictionaries: reading them, and laying one over another."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...errors import InputError, unknown
from ...inputs.choices import as_conditions
from ...inputs.formats.nested import check_document, parse_toml
from ...inputs.formats.text import read_text
from ...inputs.frames import hold, is_frame
from ...names import name_key
from ...paths import user_path
from ...plain import plain

Document = dict[str, Any]
FORMAT = 2
DEFAULT_PRESET = "england"
PUBLISHED_PRESET = "england-published"
WINTER_PRESET = "winter"
_TABLES = {"file": "admissions", "wards": "wards"}  # by the last part of the key that names one


@cache
def shipped_names(kind: str) -> list[str]:
    """The names of the shipped 'presets', 'pathogens', 'policies' or 'ensembles'."""
    folder = files("hospsim.params") / kind
    return sorted(
        entry.name.removesuffix(".toml") for entry in folder.iterdir() if entry.name.endswith(".toml")
    )


def shipped_text(kind: str, name: str) -> str:
    return (files("hospsim.params") / kind / f"{name}.toml").read_text(encoding="utf-8")


def descriptions(kind: str) -> dict[str, str]:
    return {name: tomllib.loads(shipped_text(kind, name))["description"] for name in shipped_names(kind)}


def preset_text(name: str) -> str:
    if name not in shipped_names("presets"):
        raise unknown("preset", name, shipped_names("presets"))
    return shipped_text("presets", name)


def read_scenario(path: Path) -> Document:
    """With its `preset`. In format 1, the name england meant what is now england-published."""
    document = read_document(path, keep_format=True)
    document.setdefault("preset", WINTER_PRESET if "pathogens" in document else DEFAULT_PRESET)
    if document.pop("format", FORMAT) == 1:
        for name in ("preset", "ensemble"):
            if document.get(name) == DEFAULT_PRESET:
                document[name] = PUBLISHED_PRESET
    return document


def read_document(path: Path, keep_format: bool = False) -> Document:
    """A user's scenario or policy. Files that it names are found from its own folder."""
    document = read_toml(path)
    if (version := document.get("format", FORMAT)) not in range(1, FORMAT + 1):
        raise InputError(f"'{path}' has format {version!r}; this hospsim reads the numbers 1 to {FORMAT}.")
    if not keep_format:
        document.pop("format", None)
    for sections in (document, *(each for each in document.values() if isinstance(each, dict))):
        admissions = sections.get("admissions")
        if isinstance(admissions, dict) and isinstance(admissions.get("file"), str):
            admissions["file"] = str(user_path(admissions["file"], beside=path))
    if isinstance(listed := document.get("pathogens"), list):
        document["pathogens"] = [
            str(user_path(each, beside=path)) if isinstance(each, str) and Path(each).suffix else each
            for each in listed
        ]
    if isinstance(document.get("wards"), str):
        document["wards"] = str(user_path(document["wards"], beside=path))
    return document


def read_toml(path: Path) -> Document:
    try:
        return parse_toml(read_text(path), f"'{path}'")
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"'{path}' is not valid TOML: {error}.") from None


def parse_value(text: str) -> Any:
    """A value as TOML reads it; anything else is text."""
    try:
        return parse_toml(f"value = {text}", f"The value '{text[:40]}'")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()


def nest(changes: Mapping[str, Any]) -> Document:
    """{'a.b': 1} as {'a': {'b': 1}}. Its values are such as a TOML file could have given."""
    document: Document = {}
    for name, value in changes.items():
        check_document({name: value}, f"The setting '{str(name)[:40]}'")
        *parents, leaf = str(name).split(".")
        inner = {leaf: nest(value) if isinstance(value, Mapping) else as_setting(str(name), value)}
        for parent in reversed(parents):
            inner = {parent: inner}
        ((top, change),) = inner.items()
        document[top] = _merge(document.get(top), change, top)
    return document


def as_setting(name: str, value: Any) -> Any:
    """Paths become text, and so does a frame where the key takes a table's file."""
    if is_frame(value) and (role := _TABLES.get(name.rpartition(".")[2])):
        return hold(value, role)
    if is_frame(value) and not hasattr(value, "tolist"):
        raise InputError(
            f"{name} cannot be a DataFrame. The keys that take one are admissions.file and wards."
        )
    value = plain(value)
    value = plain(value.tolist()) if hasattr(value, "tolist") else value
    if type(value) in (list, tuple):
        return type(value)(os.fspath(each) if isinstance(each, os.PathLike) else each for each in value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def flatten(document: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in document.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def within(name: str, section: str) -> bool:
    return name == section or name.startswith(f"{section}.")


def overlay(base: Document, changes: Document) -> Document:
    merged = _merge_tables(base, changes, "")
    if _lists_staff(changes.get("wards")) and "staff.count" not in dict(flatten(changes)):
        # The wards' own staff take the place of the head count that came with other wards.
        merged = (
            _merge_tables(merged, {"staff": {"count": None}}, "")
            if isinstance(merged.get("staff"), dict)
            else merged
        )
    return merged


def _lists_staff(wards: Any) -> bool:
    return any(
        isinstance(ward, dict) and "nurses_per_shift" in ward
        for ward in (wards if isinstance(wards, list) else [wards])
    )


def _merge_tables(base: Document, changes: Document, prefix: str) -> Document:
    return base | {name: _merge(base.get(name), value, prefix + name) for name, value in changes.items()}


def _merge(base: Any, change: Any, name: str) -> Any:
    if name.endswith("admissions.where") and {type(base), type(change)} <= {str, list, tuple, dict}:
        return change if "unset" in (base, change) else _merge_conditions(base, change)
    if not isinstance(change, dict):
        return change
    if isinstance(base, list | tuple) and base and (isinstance(base[0], dict) or "".join(change).isdecimal()):
        return _merge_items(list(base), change, name)
    # A distribution that names its family is given whole.
    if isinstance(base, dict) and "family" not in change:
        return _merge_tables(base, change, f"{name}.")
    return change


def _merge_conditions(base: Any, change: Any) -> list[str]:
    """A condition replaces only those on its own column, so that rows once left out do not come back."""
    added = as_conditions(change)
    columns = {name_key(each.partition("=")[0]) for each in added}
    kept = [each for each in as_conditions(base) if name_key(each.partition("=")[0]) not in columns]
    return [*kept, *added] if added else []


def _merge_items(items: list[Any], changes: Document, name: str) -> list[Any]:
    """`wards.2.bays` changes the third entry of the list, and `wards.bays` every entry."""
    for part, value in changes.items():
        if not part.isdecimal():
            items = [_merge_tables(item, {part: value}, f"{name}.") for item in items]
        elif int(part) < len(items):
            items[int(part)] = _merge(items[int(part)], value, f"{name}.{part}")
        else:
            raise InputError(f"There is no '{name}.{part}': the entries run from 0 to {len(items) - 1}.")
    return items
