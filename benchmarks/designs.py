"""Record the design of every case and benchmark, or compare two records. A change of form must leave them alike.

python -m benchmarks.designs record FOLDER [PATTERN ...]
python -m benchmarks.designs compare FOLDER FOLDER
"""

import json
import os
import sys
import time
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).parent.parent
BUILDINGS = (
    "fzk.ifc",
    "duplex.ifc",
    "samplehouse.ifc",
    "renga.ifc",
    "institute.ifc",
)  # not office.ifc, whose search the clock ends
UNSTEADY = ("seconds", "version")


def sources():
    found = {f"{path.parent.name}-{path.stem}": path for path in sorted(ROOT.glob("tests/cases/*/*/*.toml"))}
    if folder := os.environ.get("LUXINVERSE_SHARED"):
        shared = Path(folder)
        found |= {f"{path.parent.name}-{path.stem}": path for path in sorted(shared.glob("cases/schemes/*/*.toml"))}
        found |= {path.stem: path for path in sorted(shared.glob("briefs/*.toml"))}
        found |= {name: shared / "buildings" / name for name in BUILDINGS}
    return found


def record(folder, patterns):
    import bpy

    import luxinverse

    folder.mkdir(parents=True, exist_ok=True)
    for name, path in sources().items():
        if patterns and not any(fnmatch(name, pattern) for pattern in patterns):
            continue
        start = time.perf_counter()
        try:
            if path.suffix == ".ifc":
                (folder / "rooms.toml").write_text(f"scene = {json.dumps(str(path))}\n[[room]]\n")
            brief = luxinverse.read_brief(folder / "rooms.toml" if path.suffix == ".ifc" else path)
            brief = replace(brief, goal=replace(brief.goal, seconds=3600))  # so that the clock has no say
            luxinverse.open_model(Path(brief.scene), brief.up)
            run = luxinverse.calculate if path.stem == "designer" else luxinverse.optimize
            result = run(luxinverse.read_model(bpy.context), brief, visibility="cpu")
            luxinverse.write_result(result, folder / f"{name}.json")
            print(f"{name}: {result.best.watts:.1f} W in {time.perf_counter() - start:.1f} s", flush=True)
        except luxinverse.LuxinverseError as error:
            (folder / f"{name}.json").write_text(json.dumps({"error": str(error)}))


def differences(before, after, place=""):
    """Keys that only `after` has are no difference."""
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before.keys() - set(UNSTEADY):
            yield from differences(before[key], after.get(key), f"{place}.{key}")
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for number, pair in enumerate(zip(before, after, strict=True)):
            yield from differences(*pair, f"{place}[{number}]")
    elif isinstance(before, float) and isinstance(after, float):
        if abs(before - after) > 1e-6 * max(abs(before), 1):
            yield f"{place}: {before} became {after}"
    elif isinstance(before, str) and isinstance(after, str) and place.endswith(".file"):
        if Path(before).name != Path(after).name:
            yield f"{place}: {before} became {after}"
    elif before != after:
        yield f"{place}: {str(before)[:300]} became {str(after)[:300]}"


def compare(first, second):
    names = [path.name for path in sorted(second.glob("*.json")) if (first / path.name).exists()]
    changed = 0
    for name in names:
        found = list(differences(*(json.loads((folder / name).read_text()) for folder in (first, second))))
        changed += bool(found)
        for line in sorted(found, key=len)[:4]:
            print(name, line)
    print(f"{len(names) - changed} of {len(names)} are alike")
    return changed


if __name__ == "__main__":
    if sys.argv[1] == "record":
        record(Path(sys.argv[2]), sys.argv[3:])
    else:
        sys.exit(bool(compare(Path(sys.argv[2]), Path(sys.argv[3]))))
