"""The variance of a paired difference, over that of an unpaired one. Smaller is better."""

from collections.abc import Iterator

import hospsim

_OUTCOMES = ("patient_infections", "staff_infections", "staff_days_lost")
_COMPARISONS = {
    "england": ("masks-universal", "no-staff-testing", "no-vaccine"),
    "flu": ("rapid-tests", "masks-universal", "air-cleaning", "staff-vaccination"),
    "utrecht": ("ppe-all-wards", "screen-3d"),
}


def lines() -> Iterator[str]:
    yield f"{'':30}{' '.join(_OUTCOMES)}"
    for preset, policies in _COMPARISONS.items():
        # With one set of parameters and one region, all that is shared is luck.
        changes = {"ensemble": "unset"} | ({"region": "London"} if preset == "england" else {})
        found = hospsim.compare(hospsim.load(preset, changes), policies, replicates=300, progress=False)
        gains = found.findings.set_index(["scenario", "outcome"])["pairing_gain"]
        for policy in policies:
            ratios = (f"{1 / gains[policy, outcome]:{len(outcome)}.2f}" for outcome in _OUTCOMES)
            yield f"{f'{preset}, {policy}':30}{' '.join(ratios)}"
