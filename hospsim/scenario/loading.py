"""Scenarios from presets and files, and to and from their stored forms."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, collecting, missing_file, unknown
from ..inputs.frames import is_held
from ..paths import user_path
from .catchments import Catchment
from .ensemble import Ensemble, as_stored
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.pathogen import OTHERS
from .keys.schemas import SCHEMAS
from .keys.settings import Settings
from .merging import Merged, merge, read_ensemble
from .named_waves import in_season_of_files
from .on_wards import check_on_wards
from .origin import Origin, changed_keys, inheritance, key_of
from .scenario import Scenario, following, with_inputs
from .sources.documents import (
    FORMAT,
    PUBLISHED_PRESET,
    Document,
    flatten,
    nest,
    preset_text,
    read_scenario,
    shipped_names,
    within,
)
from .sources.pathogens import by_pathogen
from .sources.policies import Policy
from .sources.ranges import take_ranges
from .sources.xml_import import read_xml


def load_scenario(source: str | os.PathLike[str], changes: Mapping[str, Any]) -> Scenario:
    """A preset's name or a TOML or XML file, with some keys changed."""
    with collecting() as found:
        preset, own = _layers(source)
        shipped, own = _preset_layers(preset), [*own, nest(changes)]
        beneath, merged = merge(shipped, own)
        settings, ensemble = _check(merged.document), merged.ensemble
        given = [name for layer in own for name in _given(layer)]
        settings = settings if "start_date" in given else in_season_of_files(settings)
    for extreme in (min, max) if ensemble else ():
        assert ensemble is not None
        _check(merged.with_values(ensemble.each_column(extreme)))
    check_on_wards(settings)
    usual = _usual(beneath) if shipped else None
    # A file may repeat the whole preset, so only what it changes counts as chosen.
    chosen = [*(changed_keys(usual, settings) if usual else ()), *map(key_of, _given(own[-1]))]
    origin = Origin(
        preset=preset, inherited=inheritance(preset, usual) if usual else {}, assumed=merged.assumed
    )
    origin = origin.noting(found, chosen)
    scenario = Scenario(Path(source).name, settings, ensemble=ensemble, origin=origin)
    return with_inputs(following(scenario, usual or settings, given))


def _usual(beneath: Merged) -> Settings | None:
    """None where a user's pathogen is complete only with their scenario's keys."""
    try:
        return _check(beneath.document)
    except InputError:
        return None


def _given(layer: Document) -> list[str]:
    """The keys that a layer sets, or draws from an ensemble of its own."""
    drawn = read_ensemble(layer["ensemble"]).keys if isinstance(layer.get("ensemble"), dict) else ()
    return [*(name for name, _ in flatten(take_ranges(layer)[0]) if not within(name, "ensemble")), *drawn]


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
        each = (
            (c.admissions_per_bed, c.variant_share, c.prevalence)
            for own in scenario.catchments
            for c in own.each
        )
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

    settings = scenario.settings
    document = settings.model_dump(exclude_none=True)
    for name in (
        as_stored(dict.fromkeys(scenario.ensemble.keys), settings.pathogen_names) if scenario.ensemble else ()
    ):
        _remove(document, name.split("."))
    for sections in (document, *document.get(OTHERS, {}).values()):
        # A frame's name is that of its copy in the result folder, and so is found from a file there.
        if (source := sections.get("admissions", {}).get("file")) and not is_held(source):
            sections["admissions"]["file"] = os.path.abspath(user_path(source))
    if scenario.ensemble:
        document["ensemble"] = scenario.ensemble.model_dump()
    return tomli_w.dumps({"format": FORMAT, "preset": "none", **by_pathogen(document)})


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
    layer = nest(changes)
    try:
        _check(merge(preset, [layer])[1].document)
    except InputError as error:
        key = str(error).replace("wards.0.", "wards.").split()[0]
        raise InputError(f"'{path}'{f', <{tags[key]}>' if key in tags else ''}: {error}") from None
    return layer
