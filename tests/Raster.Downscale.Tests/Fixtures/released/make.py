"""Writes figures.csv from the outputs of the first release, commit 6bf63e5.

The pipelines beside this are that release's own, with only `data` moved.
Usage: make.py PATH-OF-THAT-RELEASE'S/scripts/downscale
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from osgeo import gdal

HERE = Path(__file__).parent


def numbers_of(file: Path) -> np.ndarray:
    if file.suffix == ".tif":
        raster = gdal.Open(str(file))
        band = raster.GetRasterBand(1)
        return np.where(band.GetMaskBand().ReadAsArray() > 0, band.ReadAsArray().astype(float), np.nan).ravel()
    with file.open(newline="") as text:
        return np.array([number(row[-1]) for row in list(csv.reader(text))[1:]])


def number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


with (HERE / "figures.csv").open("w", newline="") as figures:
    rows = csv.writer(figures, lineterminator="\n")
    rows.writerow(["pipeline", "file", "known", "size", "weighted"])
    for pipeline in sorted(HERE.glob("*.yaml")):
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "out"
            run = subprocess.run([sys.argv[1], "run", pipeline, "--out", out], check=True, capture_output=True, text=True)
            assert "warning" not in run.stdout
            for file in sorted([*out.rglob("*.tif"), *out.rglob("*.csv")]):
                values = numbers_of(file)
                # Weights that differ from cell to cell show an amount that has moved.
                weighted = np.nansum(values * np.sin(np.arange(values.size)))
                size = np.nansum(np.abs(values))
                rows.writerow([pipeline.stem, file.relative_to(out), np.isfinite(values).sum(), f"{size:.9g}", f"{weighted:.9g}"])
