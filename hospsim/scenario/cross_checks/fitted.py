"""What a run of the two-variant model must say about the fit that it rests on."""

from collections.abc import Iterator

from ..keys.settings import Settings
from ..keys.two_variant import TwoVariantSettings, region_title
from ..sources.documents import flatten, within
from ..sources.policies import Policy

NOT_CONVERGED = "Not converged: "  # a warning that begins so is printed before the figures
_OTHER_VACCINES = ("vaccines", "vaccination.first_effect_days", "vaccination.second_effect_days")


def not_converged(regions: list[str]) -> str:
    return (
        f"{NOT_CONVERGED}the parameters of {', '.join(map(region_title, regions))} come from chains that "
        "have not mixed, so the figures may be wrong and the intervals too narrow. Fit again by the default "
        "method, with no --iterations or with more."
    )


def of_chains(settings: Settings) -> Iterator[str]:
    if isinstance(settings, TwoVariantSettings) and (
        regions := [name for name in settings.chosen_regions if settings.regions[name].converged is False]
    ):
        yield not_converged(regions)


def of_overlay(settings: Settings, policy: Policy) -> Iterator[str]:
    """With another interval, other vaccines are part of another history, and the paper does not refit."""
    names = [name for name, _ in flatten(policy.changes)]
    if not isinstance(settings, TwoVariantSettings) or "vaccination.second_dose_days" in names:
        return
    if any(within(name, section) for name in names for section in _OTHER_VACCINES):
        yield (
            f"'{policy.name}' is an approximation: it lays other vaccines over a fit that was made without "
            "them, so the run no longer follows the observed epidemic. Imai et al. 2023 fit again instead. "
            f"To do so, give hospsim calibrate --with {policy.name}."
        )
