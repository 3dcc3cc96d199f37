"""Changes that work as modelled, but not as most people would expect."""

from collections.abc import Callable, Collection, Iterator

from .facts import Facts

_TESTS_OF_PATIENTS = ("admission_symptomatic_prob", "admission_other_prob", "symptoms_prob_per_4h")

# The keys that bring it about, when it applies, and the explanation.
_SURPRISES: list[tuple[set[str], Callable[[Facts], object], str]] = [
    (
        {"isolation.symptoms_days", "isolation.true_positive_days", "isolation.symptoms_prob_per_4h"},
        lambda f: f.s.staff.replace_absent,
        "Less isolation can mean fewer infections here. A susceptible newcomer fills the post of anyone who "
        "isolates (staff.replace_absent), while the person sent home is immune, and may be past their most "
        "infectious days. Set staff.replace_absent = false to see the effect of isolation alone.",
    ),
    (
        {f"testing.{name}" for name in _TESTS_OF_PATIENTS} | {"admissions.covid_like_prob"},
        lambda f: f.cohorts and any(ward.bays for ward in f.s.wards),
        "More swabs of patients can mean more infections here. Those with symptoms share bays of suspects "
        "until their result, and false positives join the true ones (beds.allocation = 'cohort').",
    ),
]


def surprises(changed: Collection[str], facts: Facts) -> Iterator[str]:
    return (words for keys, applies, words in _SURPRISES if not keys.isdisjoint(changed) and applies(facts))
