"""An experiment, and the manifest that records it."""

import json
import os
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any, Self

from ..errors import InputError, missing_file
from ..inputs.formats.nested import check_document
from ..inputs.frames import recover
from ..scenario.design import Design, Measure, split_point
from ..scenario.keys.checking import validate
from ..scenario.loading import scenario_from_json, scenario_to_json
from ..scenario.scenario import Scenario, under
from ..scenario.sources.policies import with_changes

FORMAT = 2
MANIFEST = "manifest.json"
ACROSS = "across"  # the folder that holds a folder for each other preset
MAX_RUNS = 100_000_000

Manifest = dict[str, Any]


@dataclass(frozen=True)
class Experiment:
    """A run is one replicate of one scenario at one point. They are numbered by point, then scenario."""

    kind: str
    scenarios: tuple[Scenario, ...]
    seed: int
    replicates: int
    events: bool = False
    daily: bool = True
    design: Design | None = None
    measures: tuple[Measure, ...] = ()
    outcomes: tuple[str, ...] = ()  # the summary columns that a sweep reports
    across: tuple[tuple[str, "Experiment | str"], ...] = ()  # by preset: the same comparison, or why not
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, value, least in (("replicates", self.replicates, 1), ("seed", self.seed, 0)):
            if not isinstance(value, int) or isinstance(value, bool) or value < least:
                raise InputError(f"{name} must be a whole number, at least {least}; not {value!r}.")
        if self.runs > MAX_RUNS:
            raise InputError(f"That would be {self.runs:,} runs; the limit is {MAX_RUNS:,}.")
        if self.events and not self.scenarios[0].settings.has_events:
            raise InputError(
                "The community models count people and follow nobody, so --events does not apply."
            )
        names = [scenario.name for scenario in self.scenarios]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"'{twice[0]}' is given twice.")

    @property
    def points(self) -> int:
        return len(self.design.rows) if self.design else 1

    @property
    def runs(self) -> int:
        return self.points * len(self.scenarios) * self.replicates

    def scenarios_at(self, point: int) -> list[Scenario]:
        """The first scenario takes the point's values, and then the others' policies are laid over it."""
        if self.design is None:
            return list(self.scenarios)
        own, of_policies = split_point(self.design.point(point))
        baseline = self.scenarios[0].changed(own)
        added = [scenario.policies[len(baseline.policies) :] for scenario in self.scenarios[1:]]
        others = zip(self.scenarios[1:], with_changes(added, of_policies), strict=True)
        return [baseline, *(replace(reduce(under, laid, baseline), name=each.name) for each, laid in others)]

    def to_json(self) -> Manifest:
        return {
            "kind": self.kind,
            "seed": self.seed,
            "replicates": self.replicates,
            "runs": self.runs,
            "events": self.events,
            "daily": self.daily,
            "outcomes": list(self.outcomes),
            "measures": [measure.model_dump(mode="json") for measure in self.measures],
            "scenarios": [scenario_to_json(scenario) for scenario in self.scenarios],
            "design": self.design and self.design.model_dump(mode="json"),
            "across": [
                [name, each if isinstance(each, str) else each.to_json()] for name, each in self.across
            ],
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_json(cls, stored: Manifest) -> Self:
        try:
            return cls(
                stored["kind"],
                tuple(map(scenario_from_json, stored["scenarios"])),
                stored["seed"],
                stored["replicates"],
                stored["events"],
                stored["daily"],
                stored["design"] and validate(Design, stored["design"]),
                tuple(validate(Measure, measure) for measure in stored["measures"]),
                tuple(stored["outcomes"]),
                tuple(
                    (name, each if isinstance(each, str) else cls.from_json(each))
                    for name, each in stored.get("across", ())
                ),
                tuple(stored.get("warnings", ())),
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"The manifest is damaged or unfinished: {error} cannot be read.") from None


def is_manifest(source: str | os.PathLike[str]) -> bool:
    return Path(source).suffix.lower() == ".json"


def read_manifest(path: Path) -> Manifest:
    try:
        manifest = json.loads(text := path.read_bytes())
        recover(text.decode(errors="replace"), path.parent)
    except FileNotFoundError:
        raise missing_file(path) from None
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot read '{path}' as a manifest: {error}.") from None
    check_document(manifest, f"'{path}'")
    if not isinstance(manifest, dict) or not {"hospsim_version", "kind", "complete"} <= manifest.keys():
        raise InputError(f"'{path}' is not the manifest of a hospsim result.")
    if manifest.get("format") not in range(1, FORMAT + 1):
        raise InputError(
            f"'{path}' has format {manifest.get('format')}, from hospsim {manifest['hospsim_version']}; "
            f"this version reads formats 1 to {FORMAT}. Upgrade hospsim."
        )
    return manifest
