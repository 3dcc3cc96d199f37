"""The XML parameter files of the English model (Pople et al. 2022), as changes to `england-published`."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from ...errors import InputError, nearest, warn
from ...inputs.formats.safe_xml import XmlReader, local
from ...inputs.formats.text import read_text
from ..keys.published_names import XML_KEYS

MAX_TAGS = 1_000_000
MAX_DIFFERENT = 2000
_LONGEST_SHOWN = 80


def read_xml(path: Path, ward: dict[str, int]) -> tuple[dict[str, Any], dict[str, str]]:
    """Values by scenario key, and the tag that gave each. `ward` is the preset's one kind of ward."""
    changes: dict[str, Any] = {}
    tags: dict[str, str] = {}
    unused: list[str] = []
    for tag, text in _leaves(path):
        if tag in XML_KEYS:
            key, value = XML_KEYS[tag].key, _value(path, tag, text)
            if changes.setdefault(key, value) != value:
                raise InputError(f"'{path}': <{tags[key]}> and <{tag}> give {key} two different values.")
            tags[key] = tag
        elif text and tag not in unused:
            unused.append(_unused(path, tag))
    if not changes:
        raise InputError(f"'{path}' holds none of the English model's parameters.")
    if unused:
        warn(f"'{path}' has keys that this model does not use: {', '.join(unused)}.")
    return _complete(changes, ward), tags


class _Leaves(XmlReader):
    """The name and text of each element that holds no other, once each."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, forbid_dtd=False)
        self.found: dict[tuple[str, str], None] = {}
        self._is_leaf = False

    def start_element(self, name: str, attributes: Mapping[str, str]) -> None:
        self.pieces.clear()
        self._is_leaf = True

    def end_element(self, name: str) -> None:
        if self._is_leaf:
            self.found[local(name)[:_LONGEST_SHOWN], self.take_text().strip()] = None
        self._is_leaf = False


def _leaves(path: Path) -> list[tuple[str, str]]:
    text, reader = read_text(path).lstrip(), _Leaves(path)
    if text.count("<") > MAX_TAGS:
        raise InputError(f"'{path}' has more XML tags than the limit of {MAX_TAGS:,}.")
    try:
        # The text is decoded already, whatever its declaration says.
        reader.read(re.sub(r"^<\?xml.*?\?>", "", text, flags=re.DOTALL) + "\n")
        reader.read("")
    except ExpatError as error:
        raise InputError(f"'{path}' is not valid XML: {error}.") from None
    if len(reader.found) > MAX_DIFFERENT:
        raise InputError(f"'{path}' has more parameters than the limit of {MAX_DIFFERENT:,}.")
    return list(reader.found)


def _value(path: Path, tag: str, text: str) -> Any:
    with suppress(ValueError, OverflowError):
        if not math.isnan(number := float(text)):
            return XML_KEYS[tag].convert(number)
    raise InputError(f"'{path}': <{tag}> holds '{text[:_LONGEST_SHOWN]}', which is not a usable number.")


def _unused(path: Path, tag: str) -> str:
    """The tag, unless it is so like a used one that it must be a slip."""
    if match := nearest(tag, XML_KEYS, cutoff=0.8):
        raise InputError(f"'{path}': unknown key <{tag}>. Did you mean <{match}>?")
    return tag


def _complete(changes: dict[str, Any], ward: dict[str, int]) -> dict[str, Any]:
    size = {name: changes.get(f"wards.{name}", value) for name, value in ward.items()}
    beds = size["count"] * (size["bays"] * size["beds_per_bay"] + size["single_rooms"])
    if "admissions.initial_occupancy" in changes:
        changes["admissions.initial_occupancy"] /= max(beds, 1)
    if "vaccination.efficacy_one_dose" in changes:
        # A file that knows only one dose has that efficacy for both.
        changes.setdefault("vaccination.efficacy_two_doses", changes["vaccination.efficacy_one_dose"])
    return changes
