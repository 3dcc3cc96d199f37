"""The combinations of the candidates that can be run, and why the others cannot."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from itertools import combinations, product

from ...errors import InputError, collecting
from ...scenario.keys.pathogen import split_key
from ...scenario.phases import phases, triggered
from ...scenario.scenario import BASELINE, Scenario, check_policy, under
from ...scenario.sources.documents import flatten, within
from ...scenario.sources.policies import Policy
from .request import Request, content_of

Package = tuple[int, ...]  # places in the list of candidates; the baseline has none


def name_of(request: Request, package: Package) -> str:
    return "+".join(request.candidates[place].name for place in package) or BASELINE


def policies_of(request: Request, package: Package) -> list[Policy]:
    """A policy that two candidates share is applied once."""
    found: dict[str, Policy] = {}
    for place in package:
        for policy in request.candidates[place].policies:
            found.setdefault(content_of(policy), policy)
    return list(found.values())


def scenario_of(request: Request, package: Package) -> Scenario:
    with collecting(quiet=True):
        scenario = reduce(under, policies_of(request, package), request.baseline)
    return replace(scenario, name=name_of(request, package))


def possible_packages(request: Request) -> tuple[list[Package], dict[str, int]]:
    """From the smallest to the largest; and how many were skipped, by reason."""
    places = range(len(request.candidates))
    clashes = {pair: reason for pair in combinations(places, 2) if (reason := _clash(request, *pair))}
    distinct: dict[frozenset[str], Package] = {}
    skipped: dict[str, int] = {}
    built: dict[tuple[str, ...], Scenario] = {(): request.baseline}
    for package in (each for size in range(len(places) + 1) for each in combinations(places, size)):
        reason = next((clashes[pair] for pair in combinations(package, 2) if pair in clashes), None)
        if reason := reason or _refusal(policies_of(request, package), built):
            skipped[reason] = skipped.get(reason, 0) + 1
        else:
            distinct.setdefault(frozenset(map(content_of, policies_of(request, package))), package)
    return list(distinct.values()), skipped


def _refusal(policies: Sequence[Policy], built: dict[tuple[str, ...], Scenario]) -> str | None:
    """`built` keeps each scenario, since packages begin alike."""
    key: tuple[str, ...] = ()
    try:
        with collecting(quiet=True):
            for policy in policies:
                before, key = built[key], (*key, content_of(policy))
                if key not in built:
                    check_policy(before, policy)
                    built[key] = under(before, policy)
            if any(policy.switched for policy in policies):
                phases(built[key], triggered(built[key]))
    except InputError as error:
        return str(error).removesuffix(".")
    return None


def _clash(request: Request, first: int, second: int) -> str | None:
    one, other = request.candidates[first], request.candidates[second]
    for a, b in product(one.policies, other.policies):
        shared = content_of(a) in other.content and content_of(b) in one.content
        if not shared and (key := _disputed_key(a, b)):
            return f"'{one.name}' and '{other.name}' set {key} differently"
    return None


def _disputed_key(one: Policy, other: Policy) -> str | None:
    start = max(one.start_date or date.min, other.start_date or date.min)
    apart = one.only_wards and other.only_wards and set(one.only_wards).isdisjoint(other.only_wards)
    if apart or not (one.in_force(start) and other.in_force(start)):
        return None
    for (first, value), (second, rival) in product(flatten(one.changes), flatten(other.changes)):
        (owner, a), (other_owner, b) = split_key(first), split_key(second)
        same_pathogen = None in (owner, other_owner) or owner == other_owner
        if same_pathogen and (within(a, b) or within(b, a)) and (a, value) != (b, rival):
            return min(a, b, key=len)
    return None
