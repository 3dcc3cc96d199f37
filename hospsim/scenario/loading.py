"""Scenarios from presets and files, and to and from their stored forms."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, missing_file, unknown
from .catchments import Catchment
from .ensemble import Ensemble
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.schemas import SCHEMAS
from .keys.settings import Settings
from .scenario import Scenario, fixed_by, with_inputs
from .sources.documents import (
    FORMAT,
    Document,
    flatten,
    nest,
    overlay,
    preset_text,
    read_document,
    shipped_names,
    shipped_text,
)
from .sources.policies import Policy
from .sources.ward_lists import with_ward_list
from .sources.xml_import import read_xml
from .trajectories import with_calendar

DEFAULT_PRESET = "england"


def load_scenario(source: str | os.PathLike[str], changes: Mapping[str, Any]) -> Scenario:
    """A preset's name or a TOML or XML file, with some keys changed."""
    document, ensemble = _merge([*_layers(source), nest(changes)])
    settings = _check(document)
    for extreme in (min, max) if ensemble else ():
        assert ensemble is not None
        _check(overlay(document, nest(ensemble.each_column(extreme))))
    return with_inputs(Scenario(Path(source).name, settings, ensemble=ensemble))


def scenario_to_json(scenario: Scenario) -> Document:
    return {
        "name": scenario.name,
        "source": scenario.source,
        "settings": scenario.settings.model_dump(mode="json", exclude_none=True),
        "ensemble": scenario.ensemble and scenario.ensemble.model_dump(mode="json"),
        "policies": [policy.model_dump(mode="json") for policy in scenario.policies],
        "catchments": [catchment.model_dump(mode="json") for catchment in scenario.catchments],
    }


def scenario_from_json(stored: Document) -> Scenario:
    settings = _check(stored["settings"])
    catchments = tuple(validate(Catchment, catchment) for catchment in stored["catchments"])
    if isinstance(settings, HospitalSettings):
        series = [s for c in catchments for s in (c.admissions_per_bed, c.variant_share, c.prevalence)]
        if set(map(len, series)) != {settings.simulated_days}:
            raise InputError(f"The stored series do not cover the run's {settings.simulated_days} days.")
    ensemble = stored["ensemble"] and validate(Ensemble, stored["ensemble"])
    policies = tuple(validate(Policy, policy) for policy in stored["policies"])
    return Scenario(stored["source"], settings, catchments, ensemble, policies, stored["name"])


def scenario_to_toml(scenario: Scenario) -> str:
    """A file that gives every key, and so depends on no preset."""
    import tomli_w

    document = scenario.settings.model_dump(exclude_none=True)
    if source := document.get("admissions", {}).get("file"):
        document["admissions"]["file"] = os.path.abspath(source)
    if scenario.ensemble:
        for name in scenario.ensemble.keys:
            _remove(document, name.split("."))
        document["ensemble"] = scenario.ensemble.model_dump()
    return tomli_w.dumps({"format": FORMAT, "preset": "none", **document})


def _remove(holder: Any, path: list[str]) -> None:
    if len(path) > 1:
        _remove(holder[path[0] if isinstance(holder, dict) else int(path[0])], path[1:])
    elif isinstance(holder, dict):
        holder.pop(path[0], None)


def _check(document: Document) -> Settings:
    model = str(document.get("model", "hospital"))
    if model not in SCHEMAS:
        raise unknown("model", model, SCHEMAS)
    return validate(SCHEMAS[model], document)


def _merge(layers: list[Document]) -> tuple[Document, Ensemble | None]:
    """Lay each document over those before. A key that is given a value is no longer drawn."""
    document: Document = {}
    ensemble = None
    for layer in (dict(with_calendar(with_ward_list(layer))) for layer in layers):
        given = layer.pop("ensemble", None)
        document = overlay(document, layer)
        if given is None:
            ensemble = ensemble and ensemble.without(fixed_by(layer, ensemble.keys))
        elif given == "unset":
            ensemble = None
        else:
            ensemble = _ensemble(given)
            ensemble = ensemble.without(dict(flatten(layer)))
            document = overlay(document, nest(ensemble.each_column())) if ensemble else document
    return document, ensemble


def _ensemble(given: Any) -> Ensemble:
    if isinstance(given, str):
        if given not in shipped_names("ensembles"):
            raise unknown("ensemble", given, [*shipped_names("ensembles"), "unset"])
        given = tomllib.loads(shipped_text("ensembles", given))
    try:
        return validate(Ensemble, given)
    except InputError as error:
        raise InputError(f"In [ensemble]: {error}") from None


def _layers(source: str | os.PathLike[str]) -> list[Document]:
    if source in shipped_names("presets"):
        return _preset_layers(str(source))
    path = Path(source)
    if not os.path.exists(path):
        is_name = isinstance(source, str) and not path.suffix and len(path.parts) <= 1
        raise unknown("preset", str(source), shipped_names("presets")) if is_name else missing_file(path)
    if path.suffix.lower() == ".xml":
        return _xml_layers(path)
    document = read_document(path)
    return [*_preset_layers(str(document.pop("preset", DEFAULT_PRESET))), document]


def _preset_layers(name: str) -> list[Document]:
    if name == "none":
        return []
    document = tomllib.loads(preset_text(name))
    return [*_preset_layers(document.pop("preset", "none")), document]


def _xml_layers(path: Path) -> list[Document]:
    preset = _preset_layers(DEFAULT_PRESET)
    changes, tags = read_xml(path, preset[0]["wards"][0])
    layers = [*preset, nest(changes)]
    try:
        _check(_merge(layers)[0])
    except InputError as error:
        key = str(error).replace("wards.0.", "wards.").split()[0]
        raise InputError(f"'{path}'{f', <{tags[key]}>' if key in tags else ''}: {error}") from None
    return layers
