"""What policies and keys are called: as they are typed in a terminal, and in words in a report."""

import re
from collections import Counter
from typing import Any

from ..results.folder import Folder
from ..results.headlines import called, pathogens_in
from ..scenario.keys.checking import validate
from ..scenario.keys.pathogen import split_key
from ..scenario.keys.trigger import Trigger, split_signal
from ..scenario.scenario import BASELINE
from ..scenario.sources.documents import flatten
from ..scenario.sources.policies import Policy
from .glossary import KEYS, PARTS, SIGNALS
from .wording import day, listed, lowered, outcome_name, raised, setting

_ABBREVIATIONS = {"prob": "probability", "4h": "4 hours", "icu": "ICU", "pcr": "PCR", "ppe": "PPE"}
_OF_POLICY = "policy."


class Names:
    """As they are typed."""

    def policy(self, name: Any) -> str:
        """A scenario, a candidate or a package, as a label."""
        return str(name)

    def cited(self, name: Any) -> str:
        """The same within a sentence."""
        return str(name)

    def key(self, key: Any) -> str:
        return str(key)

    def outcome(self, column: Any) -> str:
        return str(column)

    def trigger(self, trigger: Trigger) -> str:
        return str(trigger)

    def one(self, policy: Policy) -> str:
        """One of a scenario's policies, within a sentence."""
        return policy.name


AS_TYPED = Names()


class PlainNames(Names):
    """`keys_used` gathers each key that was put into words, so that a report can say how to type it."""

    def __init__(self, folder: Folder) -> None:
        self.keys_used: dict[str, str] = {}
        self._policies = _stored_policies(folder.manifest)
        settings = first_settings(folder)
        each = pathogens_in(settings) if settings.get("model") == "hospital" else {}
        self._pathogens = {name: called(own) for name, own in each.items()}
        titles = {name: self._joined(name, own) for name, own in self._policies.items()}
        for name, package in folder.manifest.get("search", {}).get("packages", {}).items():
            members = [folder.manifest["candidate_order"][place] for place in package["candidates"]]
            titles[name] = " + ".join(titles[member] for member in members) or name
            self._policies[name] = [policy for member in members for policy in self._policies[member]]
        uses = Counter(titles.values())
        self.titles = {
            name: f"{title} ({name})" if uses[title] > 1 else title for name, title in titles.items()
        }

    def policy(self, name: Any) -> str:
        return self.titles.get(name, str(name))

    def cited(self, name: Any) -> str:
        return "the baseline" if name == BASELINE else f"“{self.policy(name)}”"

    def one(self, policy: Policy) -> str:
        return f"“{self.title(policy)}”"

    def description(self, name: Any) -> str:
        return " ".join(
            f"{each.description.rstrip('.')}." for each in self._policies.get(name, ()) if each.description
        )

    def title(self, policy: Policy) -> str:
        """A name without a title already holds any dates, wards and trigger that were typed with it."""
        changes = list(flatten(policy.changes))
        lone_key = len(changes) == 1 and policy.name.partition("=")[0].strip() == changes[0][0]
        if not (policy.title or lone_key):
            return policy.name
        parts = [policy.title or raised(self.change(*changes[0]))]
        parts += [f"from {day(policy.start_date)}"] if policy.start_date else []
        parts += [f"until {day(policy.end_date)}"] if policy.end_date else []
        parts += [f"on {listed(list(policy.only_wards))}"] if policy.only_wards else []
        if policy.trigger and re.search(r"@[^@]*>|\+trigger\.", policy.name):
            parts.append(self.trigger(policy.trigger))
        return ", ".join(parts)

    def change(self, key: str, value: Any) -> str:
        return f"{self.key(key)}: {('no', 'yes')[value] if isinstance(value, bool) else setting(value)}"

    def key(self, key: Any) -> str:
        owner, bare = split_key(key.removeprefix(_OF_POLICY))
        parent, _, part = bare.rpartition(".")
        words = KEYS.get(bare) or (
            f"{KEYS[parent]}, {PARTS[part]}" if parent in KEYS and part in PARTS else _spelled_out(bare)
        )
        words += self._of(owner) + " (in the policy)" * key.startswith(_OF_POLICY)
        if words != key:
            self.keys_used[key] = words
        return words

    def outcome(self, column: Any) -> str:
        return lowered(outcome_name(column))

    def trigger(self, trigger: Trigger) -> str:
        text = str(trigger)
        for name in trigger.above:
            owner, signal = split_signal(name)
            words = SIGNALS[signal] + self._of(owner)
            text = text.replace(f" {name} is above", f" {words} is above")
        return re.sub(r"(\d+) day\(s\)", lambda found: f"{found[1]} day{'s' * (found[1] != '1')}", text)

    def _joined(self, name: str, policies: list[Policy]) -> str:
        """A name that is not made of its policies' names is the user's own, and stays."""
        typed = "+".join(policy.name for policy in policies).replace(" ", "")
        made_of_them = typed and name.replace(" ", "").endswith(typed)
        return " + ".join(map(self.title, policies)) if made_of_them else name

    def _of(self, pathogen: str | None) -> str:
        return f" ({self._pathogens.get(pathogen, pathogen)})" if pathogen else ""


def first_settings(folder: Folder) -> dict[str, Any]:
    """A forecast keeps its scenario in its request, and a fit that accepted nothing in its calibration."""
    manifest = folder.manifest
    if "scenarios" in manifest:
        return manifest["scenarios"][0]["settings"]
    return (manifest.get("request") or manifest["calibration"])["scenario"]["settings"]


def _spelled_out(key: str) -> str:
    return " ".join(_ABBREVIATIONS.get(word, word) for word in re.split(r"[._]", key))


def _stored_policies(manifest: dict[str, Any]) -> dict[str, list[Policy]]:
    """By name: what each scenario adds to the first, and the candidates of a search or a forecast."""
    first, *others = manifest.get("scenarios") or [{"name": BASELINE, "policies": []}]
    shared = first["policies"]
    stored = {first["name"]: shared * (first["name"] != BASELINE)}
    stored |= {each["name"]: [own for own in each["policies"] if own not in shared] for each in others}
    stored |= manifest.get("policies", {}) | manifest.get("candidates", {})
    return {name: [validate(Policy, policy) for policy in own] for name, own in stored.items()}
