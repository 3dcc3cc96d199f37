"""A warm replicate of each hospital, beside the bare sweep and other simulators' simpler models."""

from collections.abc import Iterator
from importlib.util import find_spec
from itertools import count

import numba
import numpy as np
from numpy.typing import NDArray

from .timing import Job, replicates, take_turns

PEOPLE, TICKS = 9000, 2550
# The English preset's stages, in ticks. At this R0 the epidemic lasts for most of the run.
LATENT, INFECTIOUS, R0, CONTACTS, FIRST_CASES = 19, 47, 1.3, 3, 0.002


@numba.njit
def _sweep(
    resistance: NDArray[np.float32], susceptibility: NDArray[np.float32], due: NDArray[np.int16]
) -> int:
    events = 0
    for tick in range(TICKS):
        hazard, now, found = np.float32(1e-9 * tick), np.int16(tick), np.int32(0)
        for person in range(len(resistance)):
            resistance[person] -= susceptibility[person] * hazard
            found = np.int32(found | np.int32(resistance[person] < 0) | np.int32(due[person] == now))
        events += int(found)
    return events


def bare_sweep() -> int:
    """One subtraction and one timer check for each person and tick, and nothing else."""
    for _ in range(20):
        _sweep(np.ones(9008, np.float32), np.ones(9008, np.float32), np.full(9008, -1, np.int16))
    return 20


def epiworld() -> Job:
    from epiworldpy import epimodels

    model = epimodels.ModelSEIRCONN(
        "covid", PEOPLE, FIRST_CASES, CONTACTS, R0 / INFECTIOUS / CONTACTS, LATENT, 1 / INFECTIOUS
    )
    model.verbose_off()
    seeds = count(1)

    def job() -> int:
        model.run(TICKS, next(seeds))
        return 1

    return job


def starsim() -> int:
    """SIR in one well-mixed pool."""
    import starsim as ss

    disease = ss.SIR(beta=1, init_prev=FIRST_CASES, dur_inf=ss.constant(ss.days(INFECTIOUS / 6)), p_death=0)
    pool = ss.MixingPool(diseases="sir", beta=R0 / INFECTIOUS, n_contacts=1)
    time = {"start": ss.days(0), "dur": ss.days(TICKS / 6), "dt": ss.days(1 / 6)}
    ss.Sim(n_agents=PEOPLE, diseases=disease, networks=pool, verbose=0, **time).run()
    return 1


def lines() -> Iterator[str]:
    jobs = {
        "england": replicates("england", 35),
        "england-published": replicates("england-published", 35),
        "flu": replicates("flu", 40),
        "winter": replicates("winter", 20),
        "masking": replicates("masking", 40),
        "utrecht": replicates("utrecht", 20),
        "utrecht, trace-7d": replicates("utrecht", 10, "trace-7d"),
        "bare threshold sweep": bare_sweep,
    }
    if find_spec("epiworldpy"):
        jobs["epiworldpy SEIR"] = epiworld()
    if find_spec("starsim"):
        jobs["Starsim SIR"] = starsim
    times = take_turns(jobs)
    for name, taken in times.items():
        yield f"{name:24}{taken:9.1f} ms a replicate{taken / times['england']:8.1f} x england"
    if len(jobs) < 8:
        yield "For the peers: pip install -e '.[benchmark]'"
