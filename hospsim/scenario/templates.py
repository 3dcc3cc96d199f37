"""Presets as files for users to edit."""

import tomllib
from pathlib import Path

from ..errors import InputError
from .loading import DEFAULT_PRESET, load_scenario, scenario_to_toml
from .sources.documents import FORMAT, preset_text, shipped_names


def template(preset: str) -> str:
    text = preset_text(preset)
    if "preset" in tomllib.loads(text):  # It holds only its differences from another.
        return scenario_to_toml(load_scenario(preset, {}))
    return f'format = {FORMAT}\npreset = "{preset}"  # gives any key that is left out\n\n{text}'


def write_template(preset: str | None, path: Path) -> None:
    if str(path) in shipped_names("presets"):
        raise InputError(f"'{path}' is a preset. Name a file too, as in: hospsim init {path} ours.toml")
    if path.suffix.lower() in (".xml", ".json"):
        raise InputError(f"Scenarios are written as TOML. Try '{path.with_suffix('.toml')}'.")
    text = template(preset or DEFAULT_PRESET)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"'{path}' exists, and is left as it is. Choose another name.") from None
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}.") from None
