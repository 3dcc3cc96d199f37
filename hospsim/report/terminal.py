"""What each kind of result prints."""

from collections.abc import Iterator
from datetime import date, timedelta

import pandas as pd

from ..results.cautions import cautions
from ..results.findings import by_policy, shown_as
from ..results.folder import Folder
from ..results.headlines import Headline
from ..results.pricing import COSTS
from ..results.summaries import headlines_of, overview, pooled_positivity
from ..scenario.cross_checks.fitted import NOT_CONVERGED
from ..scenario.keys.two_variant import region_title
from ..scenario.scenario import BASELINE
from . import forecast
from .comparison import comparison_blocks
from .groups import group_blocks
from .money import price_notes, repricing_note
from .names import AS_TYPED, Names
from .notes import route_split, scaled_up
from .optimum import optimum_answer, optimum_blocks
from .text_table import Blocks, Table, paragraph, text_table
from .wording import interval, number, setting, with_error

_POINTS_SHOWN, _PARAMETERS_SHOWN = 40, 80


def blocks(folder: Folder, findings: pd.DataFrame, names: Names = AS_TYPED) -> Blocks:
    body = {
        "compare": comparison_blocks,
        "sweep": _sweep,
        "sensitivity": _sobol,
        "calibrate": _calibration,
        "optimise": optimum_blocks,
        "forecast": forecast.blocks,
    }
    return body.get(shown_as(folder), _overview)(folder, findings, names)


def describe(folder: Folder, findings: pd.DataFrame) -> str:
    heading = list(filter(None, [title(folder)]))
    warnings = cautions(folder)
    heading += [text for text in warnings if text.startswith(NOT_CONVERGED)]
    heading += repricing_note(folder)
    if shown_as(folder) == "optimise":
        heading += optimum_answer(folder, findings, AS_TYPED)
    if shown_as(folder) == "forecast":
        heading += forecast.answer(folder, findings)
    parts = [
        *heading,
        *blocks(folder, findings),
        *(f"Warning: {each}" for each in warnings if each not in heading),
    ]
    return "\n\n".join(paragraph(part) if isinstance(part, str) else text_table(*part) for part in parts)


def title(folder: Folder) -> str:
    manifest = folder.manifest
    if "scenarios" not in manifest:
        return forecast.title(folder) if manifest["kind"] == "forecast" else ""
    scenario = manifest["scenarios"][0]
    settings, names = scenario["settings"], [catchment["name"] for catchment in scenario["catchments"]]
    first = date.fromisoformat(settings["start_date"])
    own = settings.get("area") or region_title(settings["region"])
    place = [name for name in set(names) or {own} if name not in ("none", "all")]
    where = (
        f", {len(place)} regions in proportion to beds"
        if len(place) > 1
        else "".join(f", {p}" for p in place)
    )
    points = f" at each of {len(manifest['design']['rows']):,} points" if manifest["design"] else ""
    paired = "paired " if len(manifest["scenarios"]) > 1 else ""
    count = f"{manifest['replicates']:,} {paired}replicate{'s' * (manifest['replicates'] > 1)}"
    period = f"{first} to {first + timedelta(settings['days'] - 1)}"
    if "search" in manifest:
        count = f"a search of {len(manifest['search']['packages']):,} packages"
    seed = manifest.get("search_seed", manifest["seed"])
    return f"{scenario['source']}: {count}{points}{where}, {period}, seed {seed}"


def _label(headline: Headline) -> str:
    return "  " * headline.part + headline.label


def _overview(folder: Folder, findings: pd.DataFrame, names: Names) -> Blocks:
    for name, found in by_policy(findings).items():
        rows = []
        for line in headlines_of(folder).overview:
            row = found[line.column]
            spread = interval(row.low, row.high, line.kind)
            rows.append((_label(line), number(row.median, line.kind), spread, number(row.mean, line.kind)))
        yield Table(("" if name == BASELINE else names.policy(name), "median", "95% interval", "mean"), rows)
        yield from _positivity(folder, name)
    yield from group_blocks(folder, names)
    yield from scaled_up(folder, names)
    yield from route_split(folder)


def _positivity(folder: Folder, scenario: str) -> Iterator[str]:
    if "positive_tests" in folder.summary:
        row = pooled_positivity(folder).set_index("scenario").loc[scenario]
        if row["tests"] > 0:
            spread = f"{row['low']:.2%} to {row['high']:.2%}"
            yield f"Positive tests, all replicates pooled: {row['positivity']:.2%} (95% interval {spread})"


def _sweep(folder: Folder, findings: pd.DataFrame, names: Names) -> Blocks:
    outcomes = folder.manifest["outcomes"]
    keys = ["point", *folder.manifest["design"]["keys"]]
    policy = ["policy"] * (len(folder.manifest["scenarios"]) > 1)
    rows = (
        [setting(row[key]) for key in keys]
        + [names.policy(row[column]) for column in policy]
        + [with_error(row[o], row[f"{o}_monte_carlo_error"]) for o in outcomes]
        for row in findings.head(_POINTS_SHOWN).to_dict("records")
    )
    yield Table(
        [*map(names.key, keys), *policy, *map(names.outcome, outcomes)], list(rows), len(keys + policy)
    )
    more = len(findings) - _POINTS_SHOWN
    yield "Means +/- Monte Carlo error." + (f" {more:,} more rows are in the folder." if more > 0 else "")
    yield from _prices(folder)


def _prices(folder: Folder) -> Iterator[str]:
    if set(COSTS) & set(folder.manifest["outcomes"]):
        yield from price_notes(folder)


def _sobol(folder: Folder, findings: pd.DataFrame, names: Names) -> Blocks:
    for (scenario, outcome), table in findings.groupby(["scenario", "outcome"], sort=False):
        own = f"{names.outcome(outcome)}{' in the baseline' * (len(folder.manifest['scenarios']) > 1)}"
        name = own if scenario == BASELINE else f"{names.outcome(outcome)} averted by {names.cited(scenario)}"
        if table["total"].isna().all():
            yield (f"{name} does not vary, or is missing in some runs, so it has no indices.")
            continue
        rows = [
            (
                *(names.key(row["factor"]), number(row["first_order"], "ratio")),
                interval(row["first_order_low"], row["first_order_high"], "ratio"),
                *(number(row["total"], "ratio"), interval(row["total_low"], row["total_high"], "ratio")),
            )
            for row in table.to_dict("records")
        ]
        yield Table((name, "first order", "95% CI", "total", "95% CI"), rows)
        yield f"Replicate noise is {table['total'].iloc[-1]:.0%} of the variance of {name}."
        if table["total"].max() > 1:
            yield "An index cannot truly exceed 1, so these are rough: use more --samples."
    yield from _prices(folder)


def _calibration(folder: Folder, findings: pd.DataFrame, names: Names) -> Blocks:
    if len(findings) > _PARAMETERS_SHOWN:
        yield f"The {len(findings)} parameters are in the folder's parameters.parquet."
    elif len(findings):
        rows = (
            (
                *(
                    names.key(row["key"]),
                    setting(row["median"]),
                    f"{setting(row['low'])} to {setting(row['high'])}",
                ),
                "yes" if row["constrained"] else "no",
            )
            for row in findings.to_dict("records")
        )
        yield Table(("parameter", "median", "90% of accepted sets", "constrained"), rows)
    yield from folder.manifest["fit"]["notes"]
    if folder.manifest["fit"]["passed"]:
        yield "The fitted scenario, on new random numbers:"
        yield from _overview(folder, overview(folder), names)
