"""The prices that a folder's costs rest on, and what is doubtful about them."""

from collections.abc import Iterator

from ..scenario.ensemble import value_at
from ..scenario.keys.prices import DEFAULT_CURRENCY, Prices
from ..scenario.sources.documents import flatten
from .folder import PRICED_TABLES, Folder, experiment_of, has_costs, has_table, read_pieces
from .pricing import DOSES, Item, items
from .repricing import PREFIX, prices_with, swept_prices

_POUNDS = (DEFAULT_CURRENCY, "£", "POUNDS")


def prices_of(folder: Folder) -> Prices:
    return prices_with(folder.manifest, folder.new_prices)


def items_in_use(folder: Folder) -> list[Item]:
    """Those of which any run used some."""
    prices, found = prices_of(folder), dict[str, Item]()
    for name in filter(lambda name: has_table(folder, name), PRICED_TABLES):
        for piece in read_pieces(folder, name):
            found |= {item.label: item for item in items(piece, prices) if item.used.any()}
    return list(found.values())


def price_cautions(folder: Folder) -> Iterator[str]:
    if not has_costs(folder):
        return
    prices, usual = prices_of(folder), Prices()
    if prices == usual and not _has_other_vaccines(folder, usual):
        return
    used = items_in_use(folder)
    given = {*experiment_of(folder).scenarios[0].origin.chosen, *swept_prices(folder.manifest)}
    given |= {name for name, _ in flatten(folder.new_prices, PREFIX)}
    for item in used:
        if item.each is None and PREFIX + item.keys[0] not in given:
            yield f"A {item.label} has no price, and is counted as free. Set {PREFIX}{item.keys[0]}."
    for name in sorted(prices.vaccine_dose.keys() - usual.vaccine_dose.keys() - _vaccines(folder)):
        yield f"{PREFIX}vaccine_dose.{name} has no effect: no pathogen here has that name."
    keys = [key for item in used if item.each for key in item.keys if PREFIX + key not in given]
    left = [PREFIX + key for key in keys if value_at(prices, key) == value_at(usual, key)]
    if left and prices.currency.upper() not in _POUNDS:
        yield (
            f"The currency is {prices.currency}, but these prices are still the defaults in pounds, and "
            f"nothing is converted: {', '.join(left)}."
        )


def _vaccines(folder: Folder) -> set[str]:
    columns = next(read_pieces(folder, "summary")).column_names
    return {name.removesuffix(DOSES) for name in columns if name.endswith(DOSES)}


def _has_other_vaccines(folder: Folder, usual: Prices) -> bool:
    return bool(_vaccines(folder) - usual.vaccine_dose.keys())
