"""What a change does to the ensemble: a key given a value is no longer drawn, unless it has a range."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from .ensemble import Ensemble, Itself, extended
from .keys.pathogen import split_key
from .sources.documents import Document, flatten, within
from .sources.ranges import Ranges, draws

Columns = Mapping[str, Sequence[float]]  # by key: its value in each set


def drawn_as(name: str, pathogens: Sequence[str]) -> str:
    """A key's name in the ensemble. A lone pathogen's needs no prefix."""
    if not pathogens:
        return name
    owner, key = split_key(name)
    return f"{owner}.{key}" if owner and len(pathogens) > 1 else key


def given_keys(changes: Document) -> list[str]:
    """A distribution that names its family is given whole."""
    return [name.removesuffix(".family") for name, _ in flatten(changes)]


def fixing(ensemble: Ensemble | None, given: Iterable[str], pathogens: Sequence[str]) -> Ensemble | None:
    """Without these keys, or what they hold. One fixed for one pathogen is still drawn for the rest."""
    return ensemble and _fixing(Itself(ensemble), tuple(given), tuple(pathogens))


@lru_cache(maxsize=32)
def _fixing(original: Itself, given: tuple[str, ...], pathogens: tuple[str, ...]) -> Ensemble | None:
    """A sweep's points fix the same keys, and so have the very same ensemble."""
    ensemble: Ensemble = original.held
    parts = [split_key(drawn_as(name, pathogens)) if pathogens else (None, name) for name in given]
    fixed, kept_for_rest = set(), dict[str, list[float]]()
    for column, name in enumerate(ensemble.keys):
        owner, key = split_key(drawn_as(name, pathogens)) if pathogens else (None, name)
        owners = {each for each, section in parts if within(key, section)}
        if None in owners or owner in owners:
            fixed.add(name)
        elif owners and owner is None:
            fixed.add(name)
            rest = (f"{each}.{key}" for each in pathogens if each not in owners)
            values = [row[column] for row in ensemble.rows]
            kept_for_rest |= {each: values for each in rest if each not in ensemble.keys}
    return extended(ensemble.without(fixed), kept_for_rest)


def drawing(ensemble: Ensemble | None, columns: Columns, pathogens: Sequence[str]) -> Ensemble | None:
    return extended(ensemble, {drawn_as(name, pathogens): values for name, values in columns.items()})


def drawn_from(ranges: Ranges) -> dict[str, tuple[float, ...]]:
    return {name: draws(name, *each) for name, each in ranges.items()}
