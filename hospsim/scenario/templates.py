"""Presets as files for users to edit."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from .ensemble import value_at
from .loading import load_scenario
from .origin import SIZED
from .sources.documents import DEFAULT_PRESET, FORMAT, preset_text, shipped_names
from .sources.ranges import take_ranges

_FOLLOWS_SIZE = "left unset, it follows the hospital's size"
_FOLLOWS_FIRST_DOSE = "left unset, it is at least the first dose's"


def template(preset: str) -> str:
    """Every key that the preset states, with its source. Those that follow others are left unset."""
    import tomlkit

    document, scenario = _stated(preset), load_scenario(preset, {})
    # Stated again, a range would prevail over a pathogen's own.
    for name in take_ranges(document.unwrap())[1]:
        _leave_unset(document, name, "drawn, unless a pathogen has its own")
    for name in scenario.ensemble.keys if scenario.ensemble else ():
        _leave_unset(document, name, "drawn from the ensemble")
    for name in scenario.origin.inherited:
        _leave_unset(document, name, _FOLLOWS_SIZE if name in SIZED else _FOLLOWS_FIRST_DOSE)
    header = f'format = {FORMAT}\npreset = "{preset}"  # gives any key that is left out\n\n'
    return header + tomlkit.dumps(document)


def _stated(preset: str) -> Any:
    """With its comments, and laid over any preset that it builds on."""
    import tomlkit

    document = tomlkit.parse(preset_text(preset))
    parent = document.pop("preset", None)
    return document if parent is None else _overlaid(_stated(parent), document)


def _overlaid(base: Any, changes: Any) -> Any:
    from tomlkit.items import Table

    for name in changes:
        item = changes.item(name)
        base[name] = _overlaid(base[name], item) if isinstance(item, Table) and name in base else item
    return base


def _leave_unset(document: Any, name: str, reason: str) -> None:
    from tomlkit.items import Table

    section, _, key = name.rpartition(".")
    if isinstance(table := value_at(document, section), Table) and key in table:
        item: Any = table.item(key)
        if item.trivia.indent != "# ":
            mark = item.trivia.comment + "; " if "[" in item.trivia.comment else "# "
            item.trivia.indent, item.trivia.comment_ws, item.trivia.comment = "# ", "  ", mark + reason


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
