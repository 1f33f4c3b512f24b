"""Run by scripts/compare-policies. Arguments: the folder of the cases, and the command that runs downscale."""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

PIPELINES = Path(__file__).resolve().parent.parent / "pipelines"
CROPLAND = "cropland * cell_area"
FLOOR = "max(cropland, 0.05) * cell_area"
INDONESIA = "360"

# Capacity, ceiling and policy. An empty setting is removed.
POLICIES = {
    "No capacity": ("", "", "relax"),
    "No capacity, with ceiling": ("", "cell_area", "relax"),
    "`relax`": (CROPLAND, "", "relax"),
    "`relax`, with ceiling": (CROPLAND, "cell_area", "relax"),
    "`intensify`": (CROPLAND, "", "intensify"),
    "`intensify`, with ceiling": (CROPLAND, "cell_area", "intensify"),
    "`fail`": (CROPLAND, "", "fail"),
    "`relax`, with floor": (FLOOR, "", "relax"),
    "`intensify`, with floor": (FLOOR, "", "intensify"),
    "`intensify`, with floor and ceiling": (FLOOR, "cell_area", "intensify"),
}

# As in pipelines/brazil.yaml.
RECODE = "{1: 1, 2: 0.85, 3: 0.7, 4: 0.55, 5: 0.4, 6: 0.25, 7: 0.1, 8: 0.02, 9: 0.02, 10: 0}"


def suitability(**files):
    """Settings for a prior of cropland times each crop's GAEZ class. Cereals stand in for crops without a map."""
    files["default"] = "gaez3_class_cereals"
    cases = ", ".join(f"{crop}: {{path: {file}.tif, recode: {RECODE}, missing: 0}}" for crop, file in files.items())
    return [f"layers.suitability={{by: crop, cases: {{{cases}}}}}", f"steps.area.allocate.prior=suitability * {CROPLAND}"]


def run(command, pipeline, settings, policy, tables):
    """The rows of the named output tables, and the zones of run.json; None for what a failed run did not write."""
    # Only a setting that is there can be removed.
    settings = [*settings, "steps.area.allocate.ceiling=cell_area"]
    settings += [f"steps.area.allocate.{key}={value}" for key, value in zip(("capacity", "ceiling", "infeasible"), policy)]
    settings.append("output={formats: [], report: false}")
    with tempfile.TemporaryDirectory() as out:
        options = [word for setting in settings for word in ("--set", setting)]
        ended = subprocess.run([*command, "run", pipeline, "--out", out, *options], capture_output=True, text=True, check=False)
        if ended.returncode != 0 and "cannot be solved" not in ended.stderr:
            sys.exit(ended.stderr)
        record = Path(out, "run.json")
        if not record.exists():
            return None, None
        rows = [list(csv.DictReader(Path(out, f"{table}.csv").read_text().splitlines())) for table in tables]
        return rows, json.loads(record.read_text())["zones"]


def score(command, pipeline, settings, policy):
    tables, _ = run(command, pipeline, settings, policy, ["check"])
    if tables is None:
        return "fails"
    crops = [row for row in tables[0] if row["method"] == "estimate"]
    r2 = mean(float(row["r2"]) for row in crops)
    misplaced = mean(float(row["wpape"]) for row in crops) / 2
    return f"{r2:.3f}, {misplaced:.1f}%"


def world(command, cases, policy):
    """The countries that fail, and the shares of Indonesia's area in cells that are just full, more than full and over three times full."""
    fill = "all_crops / cell_area"
    tests = {"full": f"abs({fill} - 1) <= 0.001", "overfull": f"{fill} > 1.001", "thrice": f"{fill} > 3", "whole": "1"}
    settings = [f"data={cases / 'world'}"]
    settings += [f'steps.{name}={{aggregate: {{layer: "if({test}, 1, 0) * all_crops", zones: country}}}}' for name, test in tests.items()]
    tables, zones = run(command, PIPELINES / "world.yaml", settings, policy, tests)
    failed = str(sum(zone["status"] == "failed" for zone in zones))
    *parts, whole = (next(row["value"] for row in table if row["zone"] == INDONESIA) for table in tables)
    if not whole:
        return [failed, "fails", "fails", "fails"]
    return [failed, *(f"{float(part) / float(whole):.1%}" for part in parts)]


def main():
    cases = Path(sys.argv[1]).resolve()
    command = sys.argv[2:]
    rice = "gaez4_class_wetland_rice"
    usa = suitability(rice=rice, wheat="gaez4_class_wheat", sorghum="gaez4_class_sorghum", potato="gaez3_class_potato")
    countries = {
        "Malawi, cropland": (cases / "malawi/cropland.yaml", []),
        "Malawi, suitability": (cases / "malawi/cropland.yaml", suitability(rice=rice, bean="gaez4_class_pigeonpea")),
        "USA, cropland": (cases / "usa/cropland.yaml", []),
        "USA, suitability": (cases / "usa/cropland.yaml", usa),
        "Brazil": (PIPELINES / "brazil.yaml", [f"data={cases / 'brazil'}"]),
    }
    print(" | ".join(["Set-up", *countries, "Countries that fail", "Indonesia: full", "more than full", "over three times"]))
    for name, policy in POLICIES.items():
        scores = [score(command, pipeline, settings, policy) for pipeline, settings in countries.values()]
        print(" | ".join([name, *scores, *world(command, cases, policy)]), flush=True)


if __name__ == "__main__":
    main()
