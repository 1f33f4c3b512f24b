"""Run by scripts/score-learn. Arguments: the command, the folder of the cases, and any countries and kinds of evidence."""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

PIPELINES = Path(__file__).resolve().parent.parent / "pipelines"
SEED = int(os.environ.get("SEED", "1"))
BRAZILIAN_CROPS = "{crop: [bean, cassava, maize, rice, soybean, wheat]}"
LEARN = "steps.learned.learn"

Row = dict[str, str]


class Case:
    """A pipeline with the tables harvested and census, and the steps learned, area and check."""

    def __init__(self, command: str, pipeline: Path, small: str, settings: list[str], folder: Path):
        self.command = command
        self.pipeline = pipeline
        self.small = small
        self.settings = settings
        self.folder = folder

    def run(self, *settings: str) -> tuple[float, float]:
        """The seconds and the peak gigabytes."""
        every = [*self.settings, "output={formats: [geotiff]}", *settings]
        options = [word for setting in every for word in ("--set", setting)]
        log = self.folder / "log"
        started = time.perf_counter()
        with log.open("w") as text:
            process = subprocess.Popen([self.command, "run", self.pipeline, "--out", self.folder / "out", *options], stdout=text, stderr=text)
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(log.read_text())
        return time.perf_counter() - started, usage.ru_maxrss / 2**20

    def read(self, table: str) -> list[Row]:
        return list(csv.DictReader((self.folder / "out" / f"{table}.csv").read_text().splitlines()))

    def withhold_a_third(self) -> list[str]:
        """Settings for the tables known and withheld, which split the small zones between them."""
        self.run(f"steps={{all: {{aggregate: {{layer: census, zones: {self.small}}}}}}}")
        rows = self.read("all")
        zones = sorted({row["zone"] for row in rows})
        withheld = set(random.Random(SEED).sample(zones, len(zones) // 3))
        settings = []
        for name, is_withheld in (("known", False), ("withheld", True)):
            lines = [f"{row['zone']},{row['crop']},{row['value']}" for row in rows if (row["zone"] in withheld) == is_withheld]
            path = self.folder / f"{name}.csv"
            path.write_text("\n".join(["zone,crop,value", *lines]))
            settings.append(f"tables.{name}={{path: {path}, zones: {self.small}, id: zone, by: [crop], value: value, unit: ha}}")
        return settings


def interval_score(low: np.ndarray, high: np.ndarray, truth: np.ndarray) -> float:
    return float(np.sum(high - low + 10 * np.maximum(low - truth, 0) + 10 * np.maximum(truth - high, 0)))


def hindsight(estimate: np.ndarray, truth: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """80% intervals from the true ratios themselves, in up to ten classes of the estimate's size."""
    low, high = np.zeros_like(estimate), np.zeros_like(estimate)
    order = [zone for zone in np.argsort(estimate) if estimate[zone] > 0]
    for zones in np.array_split(order, np.clip(len(order) // 10, 1, 10)):
        ratios = np.quantile(truth[zones] / estimate[zones], [0.1, 0.9])
        low[zones], high[zones] = np.outer(ratios, estimate[zones])
    return low, high


def against_hindsight(case: Case) -> float:
    """The mean over crops of the intervals' score over that of hindsight."""
    withheld = csv.DictReader((case.folder / "withheld.csv").read_text().splitlines())
    truths = {(row["zone"], row["crop"]): float(row["value"]) for row in withheld if row["value"]}
    by_crop = defaultdict(list)
    for row in case.read("sums"):
        if row["value"] and (row["zone"], row["crop"]) in truths:
            by_crop[row["crop"]].append([float(row["value"]), float(row["low"]), float(row["high"]), truths[row["zone"], row["crop"]]])

    ratios = []
    for rows in by_crop.values():
        estimate, low, high, truth = np.array(rows).T
        ratios.append(interval_score(low, high, truth) / interval_score(*hindsight(estimate, truth), truth))
    return float(np.mean(ratios))


def score(case: Case, evidence: str) -> str:
    totals = "[harvested, known]" if evidence == "third" else "harvested"
    settings = case.withhold_a_third() if evidence == "third" else []
    if evidence != "folds":
        settings += [f"{LEARN}.observed={totals}", f"{LEARN}.folds="]

    # Published figures of small zones may contradict their totals, which relax lets win.
    settings.append(f"steps.area={{allocate: {{totals: {totals}, prior: learned, interval: 0.8, infeasible: relax}}}}")
    settings.append(f"steps.plain={{allocate: {{totals: {totals}, prior: (cropland + 1e-9) * cell_area, infeasible: relax}}}}")
    observed = "withheld" if evidence == "third" else "census"
    settings.append(f"steps.check={{validate: {{estimate: area, observed: {observed}}}}}")
    settings.append(f"steps.shares={{validate: {{estimate: plain, observed: {observed}}}}}")
    settings.append(f"steps.sums={{aggregate: {{layer: area, zones: {case.small}}}}}")
    seconds, gigabytes = case.run(*settings)

    def column(table: str, name: str) -> np.ndarray:
        return np.array([float(row[name]) for row in case.read(table)])

    def accuracy(table: str) -> str:
        return f"r2 {column(table, 'r2').mean():.3f}, misplaced {column(table, 'wpape').mean() / 2:.1f}%"

    worse = [row["crop"] for row, loss in zip(case.read("check"), column("shares", "r2") - column("check", "r2")) if loss > 0.05]
    parts = [accuracy("check"), f"cropland {accuracy('shares')}", f"0.05 worse: {worse}"]
    parts.append(f"coverage {np.average(column('check', 'coverage'), weights=column('check', 'n')):.1%}")
    parts += [f"score over hindsight's {against_hindsight(case):.2f}"] if evidence == "third" else []
    by_crop = ", ".join(f"{row['crop']} {float(row['r2']):.2f}" for row in case.read("check"))
    return "; ".join([*parts, f"{seconds:.0f} s, {gigabytes:.2f} GB\n    {by_crop}"])


def main() -> None:
    command, folder, *chosen = sys.argv[1:]
    cases = Path(folder).resolve()
    six = [f"tables.{table}.where={BRAZILIAN_CROPS}" for table in ("harvested", "census")]
    nested = [f"{LEARN}.observed=[harvested, census]", f"{LEARN}.base=(cropland + 0.001) * cell_area"]
    countries = {
        "brazil": (PIPELINES / "brazil-learned.yaml", "municipality", [f"data={cases / 'brazil'}", *six]),
        "usa": (PIPELINES / "usa.yaml", "county", [f"data={cases / 'usa'}"]),
        "malawi": (cases / "malawi/pipeline.yaml", "district", nested),
    }
    kinds = ["totals", "folds", "third"]
    for evidence in [kind for kind in kinds if kind in chosen] or kinds:
        for country in [name for name in countries if name in chosen] or countries:
            with tempfile.TemporaryDirectory() as scratch:
                case = Case(command, *countries[country], Path(scratch))
                print(f"{evidence}, {country}: {score(case, evidence)}", flush=True)


if __name__ == "__main__":
    main()
