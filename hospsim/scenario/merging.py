"""Presets, pathogen files and a user's changes, laid one over another."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from ..errors import InputError, unknown
from .drawing import drawing, drawn_as, drawn_from, fixing, given_keys
from .ensemble import Ensemble, as_stored
from .keys.checking import validate
from .keys.pathogen import PUBLISHED_PATHOGEN, split_key
from .named_waves import with_calendar
from .sources.documents import Document, flatten, nest, overlay, shipped_names, shipped_text
from .sources.pathogens import PathogenFile, absent, addressed, read_pathogens
from .sources.ranges import take_ranges
from .sources.ward_lists import with_ward_list


@dataclass(frozen=True)
class Merged:
    pathogens: tuple[str, ...]  # none in a community model
    document: Document
    ensemble: Ensemble | None = None
    assumed: tuple[str, ...] = ()  # the keys that have been given a range

    def with_values(self, values: dict[str, Any]) -> Document:
        return overlay(self.document, nest(as_stored(values, self.pathogens)))

    def _laid(self, layer: Document, columns: dict[str, Any], assumed: Sequence[str]) -> Self:
        ensemble = fixing(self.ensemble, given_keys(layer), self.pathogens)
        return replace(
            self,
            document=overlay(self.document, addressed(layer, self.pathogens)),
            ensemble=drawing(ensemble, columns, self.pathogens),
            assumed=(*self.assumed, *(drawn_as(name, self.pathogens) for name in assumed)),
        )

    def under(self, layer: Document) -> Self:
        """A layer's own ensemble takes the place of any before it."""
        layer, ranges = take_ranges(with_calendar(with_ward_list(layer)))
        given = layer.pop("ensemble", None)
        if self.pathogens:
            layer.pop("pathogens", None)
        if given is None or given == "unset":
            merged = replace(self, ensemble=None) if given else self
            return merged._laid(layer, drawn_from(ranges), list(ranges))
        own = read_ensemble(given).without(dict(flatten(layer)))
        for owner in {split_key(name)[0] for name in own.keys} if own and self.pathogens else ():
            if owner not in (None, *self.pathogens):
                raise absent(str(owner), self.pathogens)
        merged = replace(self, ensemble=None)._laid(layer, {}, list(ranges))
        ensemble = drawing(own, drawn_from(ranges), self.pathogens)
        return replace(
            merged, document=merged.with_values(own.each_column() if own else {}), ensemble=ensemble
        )

    def with_pathogen(self, file: PathogenFile) -> Self:
        """Its ensemble's sets are joined to those of the hospital, row by row."""
        merged = self
        for source, sections in file.layers:
            sections, ranges = take_ranges(sections)
            fitted = read_ensemble(given) if (given := sections.pop("ensemble", None)) else None
            sections = overlay(nest(fitted.each_column()), sections) if fitted else sections
            drawn = drawn_from({f"{source}.{name}": each for name, each in ranges.items()})
            columns = dict(zip(ranges, drawn.values(), strict=True)) | (fitted.columns if fitted else {})
            own = {f"{file.name}.{name}": values for name, values in columns.items()}
            merged = merged._laid({file.name: sections}, own, [f"{file.name}.{name}" for name in ranges])
        return merged


def read_ensemble(given: Any) -> Ensemble:
    if isinstance(given, str):
        if given not in shipped_names("ensembles"):
            raise unknown("ensemble", given, [*shipped_names("ensembles"), "unset"])
        given = tomllib.loads(shipped_text("ensembles", given))
    try:
        return validate(Ensemble, given)
    except InputError as error:
        raise InputError(f"In [ensemble]: {error}") from None


def _pathogens(shipped: list[Document], own: list[Document]) -> list[PathogenFile]:
    layers = [*shipped, *own]
    if next((layer["model"] for layer in reversed(layers) if "model" in layer), "hospital") != "hospital":
        return []
    listed = next((layer["pathogens"] for layer in reversed(layers) if "pathogens" in layer), None)
    if any("disease" in layer for layer in shipped) and listed not in (
        None,
        PUBLISHED_PATHOGEN,
        [PUBLISHED_PATHOGEN],
    ):
        raise InputError(
            "This preset holds its paper's COVID-19, with rates that suit no other pathogen. To choose "
            "pathogens, start from the preset winter, and give it your wards."
        )
    if listed is None or any("disease" in layer for layer in shipped):
        return [PathogenFile(PUBLISHED_PATHOGEN, ())]
    return read_pathogens(listed, inline=() if shipped else list(own[0]))


def merge(shipped: list[Document], own: list[Document]) -> tuple[Merged, Merged]:
    """The preset with its pathogens' files over it; and the user's layers over those."""
    files = _pathogens(shipped, own)
    names = tuple(file.name for file in files)
    usual = Merged(names, {"pathogens": list(names)} if names else {})
    for layer in shipped:
        usual = usual.under(layer)
    for file in files:
        usual = usual.with_pathogen(file)
    merged = usual
    for layer in own:
        merged = merged.under(layer)
    return usual, merged
