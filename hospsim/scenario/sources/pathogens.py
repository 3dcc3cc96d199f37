"""Pathogen files, and changes that address all of a scenario's pathogens or one."""

import os
import re
import tomllib
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import InputError, missing_file, unknown
from ...paths import user_path
from ..keys.checking import unknown_key
from ..keys.hospital import HospitalSettings
from ..keys.pathogen import NEUTRAL, OTHERS, PUBLISHED_PATHOGEN, SECTIONS, SHARED
from ..keys.schemas import TOP_KEYS
from .documents import Document, overlay, read_document, shipped_names, shipped_text

# A pathogen's columns begin with its name, and other columns begin with these.
_TAKEN = {
    "other",
    "case",
    "patient",
    "staff",
    "positive",
    "closed",
    "occupied",
    "reserved",
    "peak",
    "red",
    "new",
}


class PathogenFile(NamedTuple):
    name: str
    layers: tuple[
        tuple[str, Document], ...
    ]  # its sections, after those of a shipped pathogen that it is like


def read_pathogens(listed: Any, inline: Sequence[str] = ()) -> list[PathogenFile]:
    """`inline` names those that the scenario itself describes in full."""
    listed = [part.strip() for part in listed.split(",")] if isinstance(listed, str) else listed
    if not (isinstance(listed, list | tuple) and listed and all(isinstance(each, str) for each in listed)):
        raise InputError(
            f"""pathogens = {listed!r} is not valid: write a list such as ["flu", "ours.toml"]."""
        )
    found = [PathogenFile(each, ()) if each in inline else _read(each) for each in listed]
    names = [each.name for each in found]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"pathogens lists '{name}' twice.")
        if not re.fullmatch("[a-z][a-z0-9]{0,19}", name) or name in _TAKEN | TOP_KEYS:
            raise InputError(
                f"'{name}' cannot be a pathogen's name, which begins its keys and columns. Give its file a "
                'name of lower-case letters and digits that is no key, such as name = "hmpv".'
            )
    return found


def _shipped(name: str) -> tuple[str, Document]:
    if name not in shipped_names("pathogens"):
        raise unknown("pathogen", name, shipped_names("pathogens"))
    document = tomllib.loads(shipped_text("pathogens", name))
    del document["description"]
    return name, document


def _read(source: str) -> PathogenFile:
    path = user_path(source)
    if source in shipped_names("pathogens") or not (path.suffix or len(path.parts) > 1):
        return PathogenFile(source, (_shipped(source),))
    if not os.path.exists(path):
        raise missing_file(path)
    document = read_document(path)
    document.pop("description", None)
    name, like = str(document.pop("name", path.stem.casefold())), document.pop("like", None)
    try:
        check_own(name, {section: keys for section, keys in document.items() if section != "ensemble"})
        beneath = () if like is None else (_shipped(str(like)),)
    except InputError as error:
        raise InputError(f"'{path}': {error}") from None
    return PathogenFile(name, (*beneath, (name, overlay({"disease": {"name": name}}, document))))


def check_own(name: str, own: Any) -> None:
    """That these are keys which one pathogen can have for itself."""
    if not isinstance(own, dict):
        raise InputError(
            f"'{name}' is a pathogen. Give one of its keys, such as {name}.disease.transmissibility."
        )
    for section, keys in own.items():
        if section not in HospitalSettings.model_fields:
            raise unknown_key(HospitalSettings, section)
        shared = sorted(SHARED.get(section, set()) & set(keys)) if isinstance(keys, dict) else []
        if shared or section not in SECTIONS:
            raise InputError(
                f"{'.'.join([section, *shared[:1]])} is the hospital's, and cannot be set for {name} alone."
            )


def _with_stored_names(sections: Document) -> Document:
    return {
        section: {NEUTRAL[section].get(name, name): value for name, value in keys.items()}
        if section in NEUTRAL and isinstance(keys, dict)
        else keys
        for section, keys in sections.items()
    }


def absent(name: str, pathogens: Sequence[str]) -> InputError:
    return InputError(f"There is no {name} in this scenario, which has only {', '.join(pathogens)}.")


def addressed(changes: Document, pathogens: Sequence[str]) -> Document:
    """Changes as settings store them."""
    if not pathogens:
        return changes
    if OTHERS in changes:
        raise InputError(
            f"Unknown key '{OTHERS}'. Begin a key with a pathogen's name, as in flu.disease.name."
        )
    common = _with_stored_names({name: value for name, value in changes.items() if name not in pathogens})
    for name in (name for name in common if name not in TOP_KEYS):
        if name in shipped_names("pathogens"):
            raise absent(name, pathogens)
        if isinstance(common[name], dict) and not common[name].keys().isdisjoint(SECTIONS):
            raise unknown("pathogen", name, pathogens)
    for_all, each = {name: value for name, value in common.items() if name in SECTIONS}, {}
    for name in pathogens:
        check_own(name, changes.get(name, {}))
        each[name] = overlay(for_all, _with_stored_names(changes.get(name, {})))
    first = each.pop(pathogens[0])
    return common | first | ({OTHERS: each} if any(each.values()) else {})


def by_pathogen(stored: Document) -> Document:
    """Stored settings as a scenario file gives them: each pathogen's own keys under its name."""
    document = dict(stored)
    others, pathogens = document.pop(OTHERS, {}), tuple(document.get("pathogens", ()))
    if pathogens in ((), (PUBLISHED_PATHOGEN,)):
        document.pop("pathogens", None)
        return document
    first = {section: document.pop(section) for section in SECTIONS if section in document}
    for name, sections in {pathogens[0]: first, **others}.items():
        document[name] = {section: dict(keys) for section, keys in sections.items()}
        for section, shared in SHARED.items():
            own = document[name].get(section, {})
            document.setdefault(section, {}).update({key: own.pop(key) for key in list(own) if key in shared})
    return document
