"""One forecast, as draws of each target in each coming week."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...errors import warn
from ...experiments.runner import Runner
from ...inputs.streams import NHS_ONSET, counts_events
from ..own_hospital import streams_of
from ..series import WEEK, Series
from . import priors, trend
from .beds import beds_from_admissions, presence, stay_days
from .engine import experiment_on, simulate
from .history import History
from .latent import Array
from .ratios import Scaling, as_recorded, expected_given, with_admissions
from .request import DRAWS, Request
from .screening import RECENT_DAYS

INFECTIONS = ("patient_infections", "staff_infections")
_LEAD_DAYS = 35  # before the first observation that is used, for the beds to fill
_NOTHING = Series.daily({})
_OFTEN_FULL = 0.05  # of the paths
_FAR_IN_BEDS, _FAR_IN_OTHERS = 2.5, 10  # factors between the hospital and the model


@dataclass
class Outlook:
    request: Request
    history: History
    days: NDArray[np.int64] = field(init=False)
    weekly: dict[str, Array] = field(default_factory=dict)  # by target, draw and week
    admissions: dict[str, Array] = field(default_factory=dict)  # by pathogen, draw and day
    beds: dict[str, Array] = field(default_factory=dict)  # the same, in the coming days
    simulated: dict[str, Array] = field(default_factory=dict)  # by column, scenario, replicate and week
    scalings: dict[str, Scaling] = field(default_factory=dict)  # of the observed series

    def __post_init__(self) -> None:
        origin = self.history.origin.toordinal()
        self.days = np.arange(origin - RECENT_DAYS - _LEAD_DAYS, origin + WEEK * self.request.weeks) + 1

    def coming(self, daily: Array) -> Array:
        return daily[..., -WEEK * self.request.weeks :]

    def by_week(self, daily: Array) -> Array:
        """The daily mean in each coming week."""
        return self.coming(daily).reshape(*daily.shape[:-1], self.request.weeks, WEEK).mean(axis=-1)

    def add(self, target: str, means: Array) -> None:
        self.weekly[target] = np.round(means * WEEK, 9) if counts_events(target) else means

    def generator(self, target: str) -> np.random.Generator:
        """Each target has its own, so that asking for one does not move another."""
        return np.random.default_rng([self.request.seed, *target.encode()])


def waves(request: Request, history: History) -> Outlook:
    """Admissions and beds, which need no run of the engine."""
    outlook = Outlook(request, history)
    for name in request.settings.pathogens:
        if not {f"{name}_admissions", f"{name}_beds"} & history.usable.keys():
            warn(f"The files have neither admissions nor beds for {name}, so the forecast leaves it out.")
            continue
        admissions, beds = _wave(outlook, name)
        outlook.admissions[name], outlook.beds[name] = (
            admissions,
            np.minimum(outlook.coming(beds), request.beds),
        )
        outlook.add(f"{name}_admissions", outlook.by_week(admissions))
        outlook.add(f"{name}_beds", outlook.by_week(outlook.beds[name]))
        if (outlook.beds[name] == request.beds).any(axis=1).mean() > _OFTEN_FULL:
            warn(
                f"{name}_beds often reaches all {request.beds:,.0f} beds, where the forecast cuts it off, so "
                "demand may be higher. Check that --beds is the size of the whole hospital."
            )
    return outlook


def _wave(outlook: Outlook, name: str) -> tuple[Array, Array]:
    request, history, rng = outlook.request, outlook.history, outlook.generator(name)
    stays, counted = stay_days(request.settings.of(name)), history.usable.get(f"{name}_beds", _NOTHING)
    if f"{name}_admissions" not in history.usable:
        return trend.from_beds(counted, request.beds, stays, outlook.days, DRAWS, rng)
    admissions = _admissions(outlook, f"{name}_admissions", rng)
    beds, ratio = beds_from_admissions(
        admissions, counted, stays, outlook.days, history.origin.toordinal(), rng
    )
    if abs(np.log(ratio)) > np.log(_FAR_IN_BEDS):
        warn(
            f"{name}_beds is {_times(ratio)} what these admissions and a mean stay of {stays.mean():.1f} "
            "days would fill. The forecast follows your figures; check that both count the same patients."
        )
    return admissions, beds


def _times(ratio: float) -> str:
    return f"{ratio:,.0f} times" if ratio >= 10 else f"{ratio:.2g} times"


def _admissions(outlook: Outlook, target: str, rng: np.random.Generator) -> Array:
    """As observed, and before that as in the first week; then as given, or as the trend may go."""
    history, days = outlook.history, outlook.days
    known, usable = history.series[target], history.usable[target]
    past = np.interp(days, known.ends, known.means, left=known.means[:WEEK].mean())
    if target in history.planned:
        outlook.coming(past)[:] = history.planned[target]
        return np.tile(past, (DRAWS, 1))
    return np.where(
        days > usable.ends[-1], trend.from_admissions(usable, outlook.request.beds, days, DRAWS, rng), past
    )


def engine_targets(outlook: Outlook) -> list[str]:
    """Hospital-onset cases, absent staff, and whatever else of the engine's is observed."""
    known = streams_of(outlook.request.settings)
    usual = ("hospital_onset" if "hospital_onset" in known else NHS_ONSET, "staff_absent")
    wanted = (name for name in known if name in usual or name in outlook.history.usable)
    return [name for name in wanted if name not in outlook.weekly]


def add_spread(outlook: Outlook, runner: Runner) -> None:
    """What the admissions lead to inside the hospital, with each policy and without."""
    request, history, days = outlook.request, outlook.history, outlook.days
    targets = engine_targets(outlook)
    columns = [*INFECTIONS, *targets, *(f"{name}_beds" for name in outlook.beds)]
    daily = simulate(
        experiment_on(request, outlook.admissions, days, history.origin), columns, request.beds, runner
    )
    outlook.simulated = {name: outlook.by_week(values) for name, values in daily.items()}
    filled = (
        paths @ presence(stay_days(request.settings.of(name)), len(days)).T
        for name, paths in outlook.admissions.items()
    )
    loads = np.stack([outlook.by_week(each) for each in filled], axis=-1)
    for target in targets:
        _add_recorded(
            outlook,
            target,
            daily[target][0].mean(axis=0),
            expected_given(loads, outlook.simulated[target][0]),
        )


def _add_recorded(outlook: Outlook, target: str, usual: Array, expected: Array) -> None:
    observed = outlook.history.usable.get(target, _NOTHING)
    own = [paths for name, paths in outlook.admissions.items() if target.startswith(f"{name}_")]
    admitted = np.sum(own or list(outlook.admissions.values()), axis=0)
    course = with_admissions(usual, expected, admitted.mean(axis=0), outlook.by_week(admitted))
    kind = priors.OF_CASES if counts_events(target) else priors.OF_OTHERS
    means, scaling = as_recorded(observed, *course, kind, outlook.days, outlook.generator(target))
    outlook.add(target, means)
    if len(observed):
        outlook.scalings[target] = scaling
    elif not usual.any():
        warn(f"The simulated hospital had no {target} in any run, which need not be true of yours.")
    if observed.means.any() and abs(np.log(scaling.ratio)) > np.log(_FAR_IN_OTHERS):
        warn(
            f"The model cannot follow {target}: yours is {_times(scaling.ratio)} its own. The forecast is "
            "scaled to your level, but its course, and any policy's effect on it, are in doubt."
        )
