"""Changes that work as modelled, but not as most people would expect."""

from collections.abc import Callable, Collection, Iterator

from .facts import Facts

_MOSTLY = 0.5
_ISOLATION = {"isolation.symptoms_days", "isolation.true_positive_days", "isolation.symptoms_prob_per_4h"}

# The keys that bring it about, when it applies, and the explanation.
_SURPRISES: list[tuple[set[str], Callable[[Facts], object], str]] = [
    (
        _ISOLATION,
        lambda f: f.spent_by_onset > _MOSTLY,
        "Less isolation can mean fewer infections here. When symptoms begin, {f.spent_by_onset:.0%} of a "
        "person's infectiousness is already spent (disease.generation_days), so isolation stops little. It "
        "takes someone who is now immune off the ward, and their visits go to staff who can still be "
        "infected.",
    ),
    (
        _ISOLATION,
        lambda f: f.s.staff.replace_absent and f.spent_by_onset <= _MOSTLY,
        "Anyone who isolates is replaced by a susceptible newcomer (staff.replace_absent), which offsets "
        "part of what isolation prevents.",
    ),
    (
        {"tracing.window_days"},
        lambda f: f.traces and f.s.contacts == "network",
        "Beyond one day, tracing.window_days makes no difference here: with contacts = 'network', staff meet "
        "the same list of people on every shift.",
    ),
    (
        {"isolation.return_recovered"},
        lambda f: f.s.isolation.return_recovered != "always" and not f.staff_assays,
        "isolation.return_recovered cuts no infection short here: it is not 'always', and "
        "staff are not tested.",
    ),
    (
        {"pcr.positive_after_recovery_days", "isolation.ignore_asymptomatic_after_days"},
        lambda f: (
            f.swabs
            and not (
                f.repeats_swabs
                or f.s.testing.retest_prob_per_4h
                or f.traces
                or (f.screens and f.s.screening.test == "pcr")
            )
        ),
        "Only arrivals and patients with symptoms have a PCR here, so pcr.positive_after_recovery_days and "
        "isolation.ignore_asymptomatic_after_days may have next to no effect on them.",
    ),
    (
        {"masks.efficacy_from_wearer", "masks.efficacy_to_wearer"},
        lambda f: f.s.masks.ffp3 and f.s.precautions.with_cases,
        "A better surgical mask can mean more infections here. Precautions include one, and FFP3 adds only "
        "its margin over that mask. Raise cases.precaution_efficacy with it.",
    ),
    (
        {"staff.shift_hours"},
        lambda f: True,
        "Everyone works one shift a day, so another staff.shift_hours changes the hours that each person "
        "works, and the number on duty. It is not the same work in other shifts.",
    ),
]


def surprises(changed: Collection[str], facts: Facts) -> Iterator[str]:
    return (
        words.format(f=facts)
        for keys, applies, words in _SURPRISES
        if not keys.isdisjoint(changed) and applies(facts)
    )
