"""An experiment, and the manifest that records it."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ..errors import InputError, missing_file
from ..scenario.design import Design, Measure
from ..scenario.keys.checking import validate
from ..scenario.loading import scenario_from_json, scenario_to_json
from ..scenario.scenario import Scenario

FORMAT = 1
MANIFEST = "manifest.json"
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
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"The manifest is damaged or unfinished: {error} cannot be read.") from None


def is_manifest(source: str | os.PathLike[str]) -> bool:
    return Path(source).suffix.lower() == ".json"


def read_manifest(path: Path) -> Manifest:
    try:
        manifest = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise missing_file(path) from None
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot read '{path}' as a manifest: {error}.") from None
    if not isinstance(manifest, dict) or not {"hospsim_version", "kind", "complete"} <= manifest.keys():
        raise InputError(f"'{path}' is not the manifest of a hospsim result.")
    if manifest.get("format") != FORMAT:
        raise InputError(
            f"'{path}' has format {manifest.get('format')}, from hospsim {manifest['hospsim_version']}; "
            f"this version reads format {FORMAT}. Upgrade hospsim."
        )
    return manifest
