"""Scenarios from presets and files, and to and from their stored forms."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, collecting, missing_file, unknown
from ..paths import user_path
from .catchments import Catchment
from .ensemble import Ensemble
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.schemas import SCHEMAS
from .keys.settings import Settings
from .named_waves import with_calendar
from .origin import Origin, changed_keys, inheritance, key_of
from .scenario import Scenario, fixed_by, following, with_inputs
from .sources.documents import (
    FORMAT,
    PUBLISHED_PRESET,
    Document,
    flatten,
    nest,
    overlay,
    preset_text,
    read_scenario,
    shipped_names,
    shipped_text,
    within,
)
from .sources.policies import Policy
from .sources.ward_lists import with_ward_list
from .sources.xml_import import read_xml


def load_scenario(source: str | os.PathLike[str], changes: Mapping[str, Any]) -> Scenario:
    """A preset's name or a TOML or XML file, with some keys changed."""
    with collecting() as found:
        preset, own = _layers(source)
        shipped, own = _preset_layers(preset), [*own, nest(changes)]
        document, ensemble = _merge([*shipped, *own])
    settings = _check(document)
    for extreme in (min, max) if ensemble else ():
        assert ensemble is not None
        _check(overlay(document, nest(ensemble.each_column(extreme))))
    usual = _check(_merge(shipped)[0]) if shipped else None
    # A file may repeat the whole preset, so only what it changes counts as chosen.
    chosen = [*(changed_keys(usual, settings) if usual else ()), *map(key_of, _given(own[-1]))]
    origin = Origin(preset=preset, inherited=inheritance(preset, usual) if usual else {}).noting(
        found, chosen
    )
    scenario = Scenario(Path(source).name, settings, ensemble=ensemble, origin=origin)
    given = [name for layer in own for name in _given(layer)]
    return with_inputs(following(scenario, usual or settings, given))


def _given(layer: Document) -> list[str]:
    """The keys that a layer sets, or draws from an ensemble of its own."""
    drawn = _ensemble(layer["ensemble"]).keys if isinstance(layer.get("ensemble"), dict) else ()
    return [*(name for name, _ in flatten(layer) if not within(name, "ensemble")), *drawn]


def scenario_to_json(scenario: Scenario) -> Document:
    return {
        "name": scenario.name,
        "source": scenario.source,
        "settings": scenario.settings.model_dump(mode="json", exclude_none=True),
        "ensemble": scenario.ensemble and scenario.ensemble.model_dump(mode="json"),
        "policies": [policy.model_dump(mode="json") for policy in scenario.policies],
        "catchments": [catchment.model_dump(mode="json") for catchment in scenario.catchments],
        "origin": scenario.origin.model_dump(mode="json"),
        "past": scenario.past and scenario_to_json(scenario.past),
    }


def scenario_from_json(stored: Document) -> Scenario:
    """Format 1 has neither `origin` nor `past`, and its series have no history."""
    scenario = _from_json(stored)
    if isinstance(settings := scenario.settings, HospitalSettings):
        each = ((c.admissions_per_bed, c.variant_share, c.prevalence) for c in scenario.catchments)
        lengths = {len(series) for three in each for series in three}
        if len(lengths) != 1 or lengths.pop() < settings.simulated_days:
            raise InputError(f"The stored series do not cover the run's {settings.simulated_days} days.")
    return scenario


def _from_json(stored: Document) -> Scenario:
    return Scenario(
        stored["source"],
        _check(stored["settings"]),
        tuple(validate(Catchment, catchment) for catchment in stored["catchments"]),
        stored["ensemble"] and validate(Ensemble, stored["ensemble"]),
        tuple(validate(Policy, policy) for policy in stored["policies"]),
        stored["name"],
        validate(Origin, stored.get("origin", {})),
        _from_json(stored["past"]) if stored.get("past") else None,
    )


def scenario_to_toml(scenario: Scenario) -> str:
    """A file that gives every key, and so depends on no preset."""
    import tomli_w

    document = scenario.settings.model_dump(exclude_none=True)
    if source := document.get("admissions", {}).get("file"):
        document["admissions"]["file"] = os.path.abspath(user_path(source))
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


def _layers(source: str | os.PathLike[str]) -> tuple[str, list[Document]]:
    """The name of the preset beneath, and what is laid over it."""
    if source in shipped_names("presets"):
        return str(source), []
    path = user_path(source)
    if not os.path.exists(path):
        is_name = isinstance(source, str) and not path.suffix and len(path.parts) <= 1
        raise unknown("preset", str(source), shipped_names("presets")) if is_name else missing_file(path)
    if path.suffix.lower() == ".xml":
        return PUBLISHED_PRESET, [_xml_layer(path)]
    document = read_scenario(path)
    return str(document.pop("preset")), [document]


def _preset_layers(name: str) -> list[Document]:
    if name == "none":
        return []
    document = tomllib.loads(preset_text(name))
    return [*_preset_layers(document.pop("preset", "none")), document]


def _xml_layer(path: Path) -> Document:
    preset = _preset_layers(PUBLISHED_PRESET)
    changes, tags = read_xml(path, preset[0]["wards"][0])
    layers = [*preset, nest(changes)]
    try:
        _check(_merge(layers)[0])
    except InputError as error:
        key = str(error).replace("wards.0.", "wards.").split()[0]
        raise InputError(f"'{path}'{f', <{tags[key]}>' if key in tags else ''}: {error}") from None
    return layers[-1]
