"""Compares two builds on some pipelines. scripts/compare-release calls it."""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from osgeo import gdal

TOLERANCE = 1e-6
ROUNDS = 3


def run(program: str, pipeline: str, out: Path) -> tuple[float, set[str]]:
    """The seconds that a run takes, and its warnings."""
    started = time.perf_counter()
    ended = subprocess.run([program, "run", pipeline, "--out", out, "--force"], check=True, capture_output=True, text=True)
    return time.perf_counter() - started, {line for line in ended.stdout.splitlines() if "warning" in line}


def number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def numbers_of(file: Path) -> np.ndarray:
    if file.suffix == ".tif":
        return gdal.Open(str(file)).ReadAsArray().astype(float)
    with file.open(newline="") as text:
        return np.array([number(cell) for row in csv.reader(text) for cell in row])


def is_same(old: Path, new: Path) -> bool:
    if not new.exists():
        return False
    before, after = numbers_of(old), numbers_of(new)
    return before.shape == after.shape and np.allclose(before, after, rtol=TOLERANCE, atol=1e-12, equal_nan=True)


def compare(release: str, current: str, pipeline: str, folder: Path) -> bool:
    old, new = folder / "old", folder / "new"
    rounds = [(run(release, pipeline, old), run(current, pipeline, new)) for _ in range(ROUNDS)]
    old_seconds, old_warnings = min(first for first, _ in rounds)
    new_seconds, new_warnings = min(second for _, second in rounds)

    files = [file.relative_to(old) for file in sorted([*old.rglob("*.tif"), *old.rglob("*.csv")])]
    findings = [f"differs: {file}" for file in files if not is_same(old / file, new / file)]
    findings += sorted(new_warnings - old_warnings)
    print(f"{pipeline}: {len(files)} files; {old_seconds:.2f} s then, {new_seconds:.2f} s now", *findings, sep="\n  ", flush=True)
    return not findings


def main() -> int:
    release, current, *pipelines = sys.argv[1:]
    all_same = True
    for pipeline in pipelines:
        with tempfile.TemporaryDirectory() as folder:
            all_same &= compare(release, current, pipeline, Path(folder))
    return 0 if all_same else 1


if __name__ == "__main__":
    sys.exit(main())
