"""What a user asks to be searched, checked before any work."""

import math
from dataclasses import dataclass, replace
from itertools import combinations
from numbers import Real
from typing import Any, NamedTuple, Self

from ...errors import InputError
from ...results.manifest import Experiment, Manifest
from ...scenario.keys.checking import validate
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.loading import scenario_from_json, scenario_to_json
from ...scenario.scenario import Scenario
from ...scenario.sources.named_policies import GivenPolicy
from ...scenario.sources.policies import Policy
from .. import plans

MAX_CANDIDATES = 10
_FEWEST_REPLICATES = 4
_FEW_CANDIDATES = 4
_FINAL_OF_FEW, _FINAL_OF_MANY = 400, 200  # replicates of the last packages, unless the user says


class Candidate(NamedTuple):
    name: str
    policies: tuple[Policy, ...]

    @property
    def content(self) -> frozenset[str]:
        return frozenset(map(content_of, self.policies))


def content_of(policy: Policy) -> str:
    """The same for policies that differ only in what they are called."""
    return policy.model_dump_json(exclude={"name", "title", "description", "models"})


@dataclass(frozen=True)
class Request:
    baseline: Scenario
    candidates: tuple[Candidate, ...]
    budget: float | None
    minimise: str
    seed: int
    search_replicates: int  # of the packages that stay to the end
    replicates: int  # of the confirmation
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        Experiment("optimise", (self.baseline,), self.seed, self.search_replicates)  # checks the numbers
        if self.search_replicates < _FEWEST_REPLICATES:
            raise InputError(f"Telling packages apart takes at least {_FEWEST_REPLICATES} replicates.")

    def with_runs(self, replicates: int | None, seed: int | None) -> Self:
        return replace(
            self,
            seed=plans.default(seed, self.seed),
            search_replicates=plans.default(replicates, self.search_replicates),
            replicates=plans.default(replicates, self.replicates),
        )

    def to_json(self) -> Manifest:
        return {
            "kind": "optimise",
            "budget": self.budget,
            "minimise": self.minimise,
            "search_seed": self.seed,
            "replicates": self.replicates,
            "search_replicates": self.search_replicates,
            "candidates": {
                name: [policy.model_dump(mode="json") for policy in policies]
                for name, policies in self.candidates
            },
            "candidate_order": [each.name for each in self.candidates],
            "baseline": scenario_to_json(self.baseline),
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_json(cls, stored: Manifest) -> Self:
        try:
            candidates = tuple(
                Candidate(name, tuple(validate(Policy, policy) for policy in stored["candidates"][name]))
                for name in stored["candidate_order"]
            )
            return cls(
                scenario_from_json(stored["baseline"]),
                candidates,
                _checked_budget(stored["budget"]),
                stored["minimise"],
                stored["search_seed"],
                stored["search_replicates"],
                stored["replicates"],
                tuple(stored["warnings"]),
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"The manifest is damaged: {error} cannot be read.") from None


def new_request(
    scenario: Scenario,
    policies: tuple[GivenPolicy, ...],
    budget: float | None,
    minimise: str,
    replicates: int | None,
    seed: int | None,
) -> Request:
    _check_size(scenario, policies)
    budget = _checked_budget(budget)
    singly = plans.compare(scenario, policies, replicates, seed, False)
    baseline, *others = singly.scenarios
    candidates = tuple(Candidate(each.name, each.policies[len(baseline.policies) :]) for each in others)
    for one, other in combinations(candidates, 2):
        if one.content == other.content:
            raise InputError(f"'{one.name}' and '{other.name}' are the same policy. Give it once.")
    most = _FINAL_OF_FEW if len(candidates) <= _FEW_CANDIDATES else _FINAL_OF_MANY
    final = plans.default(replicates, min(singly.replicates, most))
    return Request(
        baseline, candidates, budget, minimise, singly.seed, final, singly.replicates, singly.warnings
    )


def _check_size(scenario: Scenario, policies: tuple[GivenPolicy, ...]) -> None:
    if not isinstance(scenario.settings, HospitalSettings):
        raise InputError(
            f"{scenario.source} is a community model, and only a hospital's policies have costs. "
            "Use `hospsim compare`."
        )
    if not policies:
        raise InputError("Name the policies to combine with --with. `hospsim list` shows the shipped ones.")
    if len(policies) > MAX_CANDIDATES:
        raise InputError(
            f"{len(policies)} policies make {2 ** len(policies):,} packages; the limit is {MAX_CANDIDATES} "
            "policies. Leave some out, or join those that go together as A+B."
        )


def _checked_budget(budget: Any) -> float | None:
    if budget is None:
        return None
    if isinstance(budget, bool) or not isinstance(budget, Real) or not 0 <= float(budget) < math.inf:
        raise InputError(f"The budget must be a sum of money, zero or more; not {budget!r}.")
    return float(budget)
