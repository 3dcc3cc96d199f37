"""A scenario: checked settings together with the input series that they name."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ..errors import InputError, missing_file, unknown
from .catchments import Catchment, input_keys, resolve_catchments
from .documents import Document, nest, overlay, read_preset, read_toml, shipped_names
from .hospital import HospitalSettings
from .validation import validate
from .xml_import import read_xml

BASELINE = "baseline"
DEFAULT_PRESET = "england"
SCENARIO_FORMAT = 1


@dataclass(frozen=True)
class Scenario:
    """What `hospsim.load` returns. `settings` holds every key, as in `scenario.settings.staff.count`."""

    source: str
    settings: HospitalSettings = field(repr=False)
    catchments: tuple[Catchment, ...] = field(repr=False)
    name: str = BASELINE

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for some keys, such as {'staff.count': 4000}."""
        settings = validate(HospitalSettings, overlay(self.settings.model_dump(), nest(changes)))
        same_inputs = input_keys(settings) == input_keys(self.settings)
        catchments = self.catchments if same_inputs else resolve_catchments(settings)
        return replace(self, settings=settings, catchments=catchments)


def scenario_to_json(scenario: Scenario) -> Document:
    return {
        "name": scenario.name,
        "source": scenario.source,
        "settings": scenario.settings.model_dump(mode="json", exclude_none=True),
        "catchments": [catchment.model_dump(mode="json") for catchment in scenario.catchments],
    }


def scenario_from_json(stored: Document) -> Scenario:
    settings = validate(HospitalSettings, stored["settings"])
    catchments = tuple(validate(Catchment, catchment) for catchment in stored["catchments"])
    lengths = {
        len(series) for c in catchments for series in (c.admissions_per_bed, c.variant_share, c.prevalence)
    }
    if lengths != {settings.simulated_days}:
        raise InputError(
            f"The stored series do not cover the {settings.simulated_days} days of the scenario."
        )
    return Scenario(stored["source"], settings, catchments, stored["name"])


def load_scenario(source: str | os.PathLike[str], changes: Mapping[str, Any]) -> Scenario:
    """A preset's name or a TOML or XML file, with some keys changed."""
    settings = validate(HospitalSettings, overlay(_read(source), nest(changes)))
    return Scenario(Path(source).name, settings, resolve_catchments(settings))


def _read(source: str | os.PathLike[str]) -> Document:
    if source in shipped_names("presets"):
        return read_preset(str(source))
    path = Path(source)
    if not os.path.exists(path):
        is_name = isinstance(source, str) and not path.suffix and len(path.parts) <= 1
        raise unknown("preset", str(source), shipped_names("presets")) if is_name else missing_file(path)
    return _read_xml(path) if path.suffix.lower() == ".xml" else _read_toml(path)


def _read_toml(path: Path) -> Document:
    changes = read_toml(path)
    if (version := changes.pop("format", SCENARIO_FORMAT)) != SCENARIO_FORMAT:
        raise InputError(f"'{path}' has format {version}; this hospsim reads format {SCENARIO_FORMAT}.")
    admissions = changes.get("admissions")
    if isinstance(admissions, dict) and isinstance(admissions.get("file"), str):
        admissions["file"] = str(path.parent / admissions["file"])
    return overlay(read_preset(str(changes.pop("preset", DEFAULT_PRESET))), changes)


def _read_xml(path: Path) -> Document:
    preset = read_preset(DEFAULT_PRESET)
    changes, tags = read_xml(path, preset["wards"][0])
    document = overlay(preset, nest(changes))
    try:
        validate(HospitalSettings, document)
    except InputError as error:
        key = str(error).replace("wards.0.", "wards.").split()[0]
        raise InputError(f"'{path}'{f', <{tags[key]}>' if key in tags else ''}: {error}") from None
    return document
