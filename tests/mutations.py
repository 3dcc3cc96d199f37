"""Break one mechanism at a time in a copy of the project, and name the first test that fails.

python tests/mutations.py [NAME ...]. Each compiles the kernels anew, so this is not part of the suite.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
TESTS = {
    "mixing": "mixing or england",
    "network": "network or masking",
    "rounds": "rounds or utrecht",
    "controls": "twin and (rooms or surfaces or rebuilt or pathogens or closed)",
    "twin": "twin",
}
TRIGGERS, SUPPLIES = "models/hospital/triggers", "models/hospital/supplies"
# By name: the file in kernels/hospital or its path, its text, what that becomes, and the tests to try
MUTATIONS = {
    "no-indirect-route": (
        "mixing",
        "m.bay_rate, m.indirect_rate * v.places.side_weight[0]",
        "m.bay_rate, 0.0",
        "mixing",
    ),
    "isolating-staff-mix": ("people", "if mixing and is_infectious", "if is_infectious", "mixing"),
    "vaccine-ignored": (
        "thresholds",
        "doses_in_effect(h, v, person, h.tick)]",
        "0]",
        "mixing",
    ),
    "variant-ignored": ("weights", "*= traits.variant_infectiousness", "*= 1.0", "mixing"),
    "no-readmission": ("onset", "chance(v.traits.readmission_prob,", "chance(0.0,", "mixing"),
    "tests-never-miss": ("testing", "= traits.sensitivity[assay, since]", "= 1.0", "rounds"),
    "no-cohort-moves": ("beds", "moves = cohort != people.cohort[person]", "moves = False", "mixing"),
    "masks-ignored": ("protection", "traits.to_patient[flagged, ward] if", "1.0 if", "network"),
    "immunity-lasts": ("progression", "if v.traits.immunity_wanes:", "if False:", "network"),
    "contacts-not-tested": ("tracing", "schedule(h.timers, Due.TRACE, person, due)", "pass", "rounds"),
    "rooms-leak": ("protection", "return h.rules.room_factor if", "return 1.0 if", "controls"),
    "air-not-cleaned": ("protection", " * traits.air_factor[h.places.ward[source]]", "", "controls"),
    "no-cohort-bays": ("rooms", "_cases_waiting(h, pathogen) < 2", "True", "controls"),
    "wards-never-close": ("closures", "affected >= limit and not", "False and not", "controls"),
    "cleans-do-nothing": ("surfaces", "v.bays.load[bay] *= v.traits.left_after_clean", "pass", "controls"),
    "visits-not-limited": ("exposure", " * h.rules.visits_allowed[ward]", "", "controls"),
    "antivirals-leave-symptoms": (
        "prophylaxis",
        "if incubating and is_suppressed",
        "if False and is_suppressed",
        "controls",
    ),
    "cases-released-ill": ("cases", "if due > h.tick:", "if False:", "controls"),
    "no-extra-stay": ("stays", "if extra > 0:", "if False:", "controls"),
    "no-sick-leave": ("onset", "reluctance < v.traits.sick_leave_prob", "False", "controls"),
    "no-panels": ("testing", "each.traits.panel == v.traits.panel", "each.number == v.number", "controls"),
    "trigger-a-day-late": (TRIGGERS, "trigger.delay_days + 1", "trigger.delay_days + 2", "twin"),
    "trigger-a-day-longer": (
        TRIGGERS,
        "[-1]) + trigger.off_after_days",
        "[-1]) + trigger.off_after_days + 1",
        "twin",
    ),
    "trigger-at-its-level": (TRIGGERS, "day) > x", "day) >= x", "twin"),
    "trigger-ignores-dates": (TRIGGERS, " and policy.in_force(today)", "", "twin"),
    "trigger-counts-never-expire": (TRIGGERS, " - totals[first:end]", "", "twin"),
    "masks-by-least-adherence": (SUPPLIES, "worn = max(", "worn = min(", "twin"),
    "cases-masked-twice": (SUPPLIES, " * (1 - masks.adherence_with_patients)", "", "twin"),
    "no-ffp3-without-precautions": (SUPPLIES, "with_cases or masks.ffp3", "with_cases", "twin"),
    "gowned-twice": ("supplies", " & ~in_ppe", "", "twin"),
    "contacts-not-gowned": ("supplies", "traced, traced", "traced, 0.0", "twin"),
    "no-cleaners-in-small-bays": (SUPPLIES, "ward.bays + ward.small_bays", "ward.bays", "twin"),
    "listed-rooms-built": (SUPPLIES, " - listed.single_rooms", "", "twin"),
    "no-second-doses": ("models/hospital/outputs", " + first + second", " + first", "twin"),
}


def source_file(package, module):
    return package / (f"{module}.py" if "/" in module else f"kernels/hospital/{module}.py")


def mutated(source, module, text, replacement):
    assert source.count(text) == 1, f"{module}.py no longer has '{text}' once"
    return source.replace(text, replacement)


def first_failure(module, text, replacement, tests):
    with TemporaryDirectory() as scratch:
        package, ignore = Path(scratch, "hospsim"), shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "hospsim", package, ignore=ignore)
        for name in ("kernels", "params", "regions"):
            shutil.copytree(ROOT / name, package / name, ignore=ignore)
        shutil.copytree(ROOT / "tests", Path(scratch, "tests"), ignore=ignore)
        shutil.copy(ROOT / "pyproject.toml", scratch)
        path = source_file(package, module)
        path.write_text(mutated(path.read_text(), module, text, replacement))
        files = [f"tests/{name}" for name in ("models", "scenario/test_policies.py", "validation")]
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-m", "", *files, "-k", TESTS[tests]]
        done = subprocess.run(
            command, cwd=scratch, env=os.environ | {"PYTHONPATH": scratch}, capture_output=True, text=True
        )
    return next(iter(re.findall(r"^FAILED (.*)", done.stdout, re.M)), None)


if __name__ == "__main__":
    survivors = 0
    for name in sys.argv[1:] or MUTATIONS:
        failure = first_failure(*MUTATIONS[name])
        survivors += failure is None
        print(f"{name}: {failure or 'NO TEST FAILS'}", flush=True)
    sys.exit(survivors)
