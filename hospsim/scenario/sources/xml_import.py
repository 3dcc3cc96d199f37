"""The XML parameter files of the English model (Pople et al. 2022), as changes to `england-published`."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ...errors import InputError, nearest, warn
from ...inputs.formats.text import read_text
from ..keys.published_names import XML_KEYS


def read_xml(path: Path, ward: dict[str, int]) -> tuple[dict[str, Any], dict[str, str]]:
    """Values by scenario key, and the tag that gave each. `ward` is the preset's one kind of ward."""
    changes: dict[str, Any] = {}
    tags: dict[str, str] = {}
    unused = []
    for element in _parse(path).iter():
        if len(element) == 0 and element.tag in XML_KEYS:
            key, value = XML_KEYS[element.tag].key, _value(path, element)
            if changes.setdefault(key, value) != value:
                raise InputError(
                    f"'{path}': <{tags[key]}> and <{element.tag}> give {key} two different values."
                )
            tags[key] = element.tag
        elif len(element) == 0 and (element.text or "").strip():
            unused.append(_unused(path, element.tag))
    if not changes:
        raise InputError(f"'{path}' holds none of the English model's parameters.")
    if unused:
        warn(f"'{path}' has keys that this model does not use: {', '.join(dict.fromkeys(unused))}.")
    return _complete(changes, ward), tags


def _parse(path: Path) -> ElementTree.Element:
    text = read_text(path).lstrip()
    if "<!ENTITY" in text:
        raise InputError(f"'{path}' declares XML entities, which are not expanded. Write the values out.")
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml.*?\?>", "", text, flags=re.DOTALL))
    except ElementTree.ParseError as error:
        raise InputError(f"'{path}' is not valid XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _value(path: Path, element: ElementTree.Element) -> Any:
    text = (element.text or "").strip()
    try:
        return XML_KEYS[element.tag].convert(float(text))
    except (ValueError, OverflowError):
        raise InputError(f"'{path}': <{element.tag}> holds '{text}', which is not a usable number.") from None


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
