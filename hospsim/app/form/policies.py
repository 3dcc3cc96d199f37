"""Step 3: the policies that the page offers, with their main settings, and the prices."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ...errors import InputError
from ...scenario.keys.prices import DEFAULT_CURRENCY, Prices
from ...scenario.sources.documents import flatten, nest, overlay, shipped_text
from ...scenario.sources.policies import Policy, read_policy
from .fields import Form, Number, written
from .wave import VIRUSES, shipped

_MOST_MONEY = 10**12


class Setting(NamedTuple):
    """The page shows the key's value times `scale`."""

    key: str
    label: str
    least: float = 0
    most: float = 100
    scale: int = 1
    whole: bool = False


def _share(key: str, label: str) -> Setting:
    return Setting(key, f"{label} (%)", scale=100)


_MASKS = (
    _share("masks.adherence_with_patients", "Worn with patients"),
    _share("masks.adherence_with_staff", "Worn with colleagues"),
)
_SETTINGS = {
    "rapid-tests": (_share("rapid_test.admission_prob", "Arrivals with symptoms who are tested"),),
    "masks-triggered": (
        _share("trigger.above.positive_beds_share", "Starts above this share of beds with cases"),
        _share("trigger.above.community_prevalence", "Or this share of the public infected"),
        *_MASKS,
    ),
    "air-cleaning": (Setting("air.cleaner_changes_per_hour", "Air changes added each hour", most=30),),
    "masks-universal": _MASKS,
    "ffp3": (),
    "close-bays": (Setting("closures.bay_cases", "Cases that close a bay", 1, 6, whole=True),),
    "close-wards": (
        Setting("closures.ward_bays", "Bays with cases that close a ward", 1, 10, whole=True),
        Setting("closures.ward_delay_days", "Days before it closes", most=14),
    ),
    "limit-visitors": (_share("visitors.allowed_share", "Visits still allowed"),),
    "sick-leave": (_share("isolation.sick_leave_prob", "Staff with symptoms who go off"),),
    "screen-7d": (_share("screening.compliance", "Tests that staff take"),),
    "staff-vaccination": (_share("flu.vaccination.staff_share", "Staff vaccinated"),),
    "prophylaxis": (_share("flu.prophylaxis.coverage", "Bay mates treated"),),
    "single-rooms": (),
}
EXAMPLE = ("rapid-tests", "masks-triggered", "air-cleaning")
BUDGET = Number("budget", "Budget for the best package", 0, _MOST_MONEY, blank="No limit")


@dataclass(frozen=True)
class Offer:
    policy: Policy
    settings: dict[Setting, Number]

    @property
    def id(self) -> str:
        return field_of(self.policy.name)


def field_of(policy: str) -> str:
    return "with_" + policy.removesuffix(".toml").replace("-", "_")


@cache
def offers() -> tuple[Offer, ...]:
    return tuple(
        Offer(policy := read_policy(name), {each: _box(policy, each) for each in settings})
        for name, settings in _SETTINGS.items()
    )


def _box(policy: Policy, setting: Setting) -> Number:
    """Left empty, a value that is not known keeps its range, which the intervals then carry."""
    name = f"{field_of(policy.name)}_{setting.key.rpartition('.')[2]}"
    trigger = {"trigger": policy.trigger.model_dump()} if policy.trigger else {}
    usual = policy.ranges.get(setting.key) or [dict(flatten(policy.changes | trigger))[setting.key]]
    blank = " to ".join(written(round(end * setting.scale, 9)) for end in usual[::2])
    return Number(name, setting.label, setting.least, setting.most, setting.whole, blank=blank)


def read_policies(form: Form) -> dict[str, dict[str, Any] | None]:
    """By what `--with` names: a shipped policy, or a file with the document to write to it."""
    chosen: dict[str, dict[str, Any] | None] = {}
    for offer in offers():
        if form.sent(offer.id) is not True:
            continue
        name = offer.policy.name
        _check_virus(form, offer)
        values = {each: form.number(box) for each, box in offer.settings.items()}
        if changed := {each: value for each, value in values.items() if value is not None}:
            chosen[f"{name}.toml"] = _document(offer, changed)
        else:
            chosen[name] = None
    return chosen


def _check_virus(form: Form, offer: Offer) -> None:
    pathogens = shipped(form.choice("virus", VIRUSES)).settings.pathogens
    for name in offer.policy.changes.keys() & VIRUSES.keys() - set(pathogens):
        form.errors[offer.id] = f"This acts on {name} only. Untick it, or choose another virus in step 2."


def _document(offer: Offer, changed: dict[Setting, float]) -> dict[str, Any]:
    """The shipped description gives the shipped values, so it would no longer be true."""
    document = dict(flatten(tomllib.loads(shipped_text("policies", offer.policy.name))))
    for setting in changed:
        document = {key: value for key, value in document.items() if not key.startswith(f"{setting.key}.")}
    values = {each.key: value if each.scale == 1 else value / each.scale for each, value in changed.items()}
    description = "; ".join(
        f"{each.label}: {written(changed[each]) if each in changed else box.blank}"
        for each, box in offer.settings.items()
    )
    return overlay(nest(document), nest(values | {"description": description}))


def _price(key: str, label: str, least: float = 0, most: float = _MOST_MONEY) -> tuple[str, Number]:
    usual = dict(flatten(Prices().model_dump()))[key]
    return key, Number(f"price_{key.replace('.', '_')}", label, least, most, blank=written(usual))


PRICES = dict(
    [
        _price("bed_day", "A bed-day"),
        _price("staff_shift", "A shift lost"),
        _price("laboratory_test", "A laboratory test"),
        _price("rapid_test", "A rapid test"),
        _price("surgical_mask", "A surgical mask"),
        _price("ffp3_mask", "An FFP3 respirator"),
        _price("gowned_visit", "An apron and gloves"),
        _price("terminal_clean", "Cleaning a bay"),
        _price("air_cleaner", "Buying an air cleaner"),
        _price("air_cleaner_upkeep", "Running it for a year"),
        _price("new_room", "Building a single room"),
        _price("antiviral_course", "A course of antivirals"),
        _price("vaccine_dose.flu", "A flu vaccination"),
        _price("vaccine_dose.covid", "A COVID-19 vaccination"),
    ]
)


def read_prices(form: Form) -> dict[str, Any]:
    given = {key: value for key, box in PRICES.items() if (value := form.number(box)) is not None}
    with form.beside("currency"):
        currency = form.text("currency") or DEFAULT_CURRENCY
        if len(currency) > 12 or not currency.isprintable():
            raise InputError("Give a name of at most 12 characters, such as EUR.")
        given |= {} if currency == DEFAULT_CURRENCY else {"currency": currency}
    return nest(given)
