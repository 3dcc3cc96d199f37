"""The waves that a hospital meets: one for each region or area, laid on the run's calendar."""

from datetime import date, datetime, time, timedelta
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, warn
from ..inputs.choices import FILE_CHOICES
from ..regions.england import Region, regions
from ..waves.wave import Wave
from .history import history_needed
from .keys.distributions import Logistic
from .keys.fields import NonNegative, Positive, Probability, Section
from .keys.hospital import HospitalSettings
from .named_waves import prevalence_wave, waves_by_pathogen


class Catchment(Section):
    """Series have a value for each day of the history, the warm-up and the counted run."""

    name: str
    weight: Positive = 1.0
    admissions_per_bed: tuple[NonNegative, ...]
    variant_share: tuple[Probability, ...]
    prevalence: tuple[NonNegative, ...]
    from_file: bool = False
    cases: tuple[tuple[bool, NonNegative], ...] = ()  # a line list's (severe, stay in days), in order
    others: tuple["Catchment", ...] = ()  # the same for each pathogen after the first

    @property
    def each(self) -> tuple["Catchment", ...]:
        return (self, *self.others)

    def begun_earlier(self, days: int) -> "Catchment":
        """With this many days of no wave before it."""
        firsts = {"admissions_per_bed": 0.0, "variant_share": self.variant_share[0], "prevalence": 0.0}
        longer = {name: (first,) * days + getattr(self, name) for name, first in firsts.items()}
        return self.model_copy(update=longer | {"others": tuple(c.begun_earlier(days) for c in self.others)})


def input_keys(settings: HospitalSettings) -> tuple[Any, ...]:
    """Everything that `resolve_catchments` reads."""
    return tuple(map(_input_keys, settings.each_pathogen))


def _input_keys(settings: HospitalSettings) -> tuple[Any, ...]:
    source = settings.admissions
    return (
        settings.season,
        settings.community.people_per_bed,
        settings.first_simulated_date,
        settings.start_date,
        settings.days,
        settings.history_days,
        settings.region,
        settings.bed_count if source.file or not source.curve_beds else None,
        source.model_dump(include={"curve", "bell", "curve_beds", "file", "file_beds", *FILE_CHOICES}),
        settings.community.prevalence_curve,
    )


def resolve_catchments(settings: HospitalSettings, history: int | None = None) -> tuple[Catchment, ...]:
    """With this many days of history, or as many as are needed."""
    waves = waves_by_pathogen(settings)
    outside = [prevalence_wave(own) for own in settings.each_pathogen]
    if history is None:
        outsets = [wave.outset for wave in (*chain(*waves), *outside) if wave]
        history = history_needed(settings, min(outsets, default=date.max))
    start, days = settings.first_simulated_date - timedelta(history), history + settings.simulated_days
    first, *others = (
        _laid_out(own, around, settings, start, days) for own, around in zip(waves, outside, strict=True)
    )
    if any(len(own) not in (1, len(first)) for own in others):
        raise InputError(
            "The pathogens' admissions are of different numbers of areas. Choose one with --area."
        )
    return tuple(
        catchment.model_copy(update={"others": tuple(own[number % len(own)] for own in others)})
        for number, catchment in enumerate(first)
    )


def _laid_out(
    waves: list[Wave], outside: Wave | None, settings: HospitalSettings, start: date, days: int
) -> list[Catchment]:
    if outside and outside.last_date < settings.last_date:
        warn(f"community.prevalence_curve ends on {outside.last_date}, and adds no infection after that.")
    prevalence = outside.on_run(start, days) if outside else np.zeros(days)
    return [_catchment(wave, start, prevalence) for wave in waves or [Wave("none", start, np.zeros(1))]]


def _catchment(wave: Wave, start: date, prevalence: NDArray[np.float64]) -> Catchment:
    per_bed = wave.on_run(start, len(prevalence))
    if per_bed.max() > 10:
        raise InputError(f"'{wave.name}' has {per_bed.max():,.0f} admissions per bed in a day. Check --beds.")
    return Catchment(
        name=wave.name,
        weight=wave.region.beds if wave.region else 1,
        admissions_per_bed=per_bed.tolist(),
        variant_share=_variant_share(wave, start, len(prevalence)).tolist(),
        prevalence=prevalence.tolist(),
        from_file=wave.from_file,
        cases=tuple((case.severe, case.stay_days) for case in wave.cases if case.date >= start),
    )


def _variant_share(wave: Wave, start: date, days: int) -> NDArray[np.float64]:
    if wave.variant_share is not None:
        return wave.variant_share.take(np.arange(days) - (wave.first_date - start).days, mode="clip")
    among = [wave.region] if wave.region else regions()
    return np.average([_alpha_share(r, start, days) for r in among], axis=0, weights=[r.beds for r in among])


def _alpha_share(region: Region, start: date, days: int) -> NDArray[np.float64]:
    midpoint = (region.variant_midpoint - datetime.combine(start, time())).total_seconds() / 86_400
    curve = Logistic(
        ceiling=region.variant_ceiling, rate_per_day=region.variant_rate_per_day, midpoint_day=midpoint
    )
    return curve.at(np.arange(days))
