"""Coverage against terra, and whole runs against a script and against GDAL alone. Usage: brazil.py DATA_FOLDER [terra] [script] [gdal]"""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from timing import CORES, ROOT, WORK, in_turn, ours, output, report, seconds

HERE, DATA = Path(__file__).parent, Path(sys.argv[1])

# As the program writes its maps.
OPTIONS = {"COMPRESS": "DEFLATE", "LEVEL": "1", "RESAMPLING": "AVERAGE"}


def run(pipeline: Path, *settings: str) -> float:
    given = [word for setting in (f"data={DATA}", *settings) for word in ("--set", setting)]
    return seconds(lambda: output(ROOT / "scripts/downscale", "run", pipeline, "--quiet", "--out", WORK / "out", *given))


def cells(path: Path) -> Any:
    return gdal.Open(str(path)).ReadAsArray().clip(0)


def against_terra() -> None:
    every, zones = 10, DATA / "municipalities.gpkg"
    times = in_turn(
        lambda: ours("cover", zones, every, WORK / "ours.bin")["seconds"],
        lambda: float(output("Rscript", HERE / "coverage.R", zones, every, WORK / "terra.bin")),
        1,
    )
    own, theirs = np.fromfile(WORK / "ours.bin"), np.fromfile(WORK / "terra.bin")
    report(f"Coverage of {len(own)} municipalities at 30 arcsec, against terra", times, 10, np.abs(own / theirs - 1).max(), 1e-3)


def against_script() -> None:
    script = [sys.executable, HERE / "by_hand.py", DATA, WORK / "by_hand", json.dumps(OPTIONS)]
    times = in_turn(lambda: run(HERE / "plain.yaml"), lambda: seconds(lambda: output(*script)), 9)

    # Cell centres miss the borders, and the two resample differently, so some land lies in other cells.
    pairs = [(cells(WORK / "out/area" / path.name), cells(path)) for path in (WORK / "by_hand").glob("*.tif")]
    assert len(pairs) == 30 and all(abs(own.sum(dtype=float) - theirs.sum(dtype=float)) <= 1e-5 * own.sum() for own, theirs in pairs)
    moved = sum(np.abs(own - theirs).sum() for own, theirs in pairs) / 2 / sum(own.sum() for own, _ in pairs)
    report("Brazil at 2.5 arcmin, against rasterio and NumPy", times, 2, moved, 0.05)


def against_gdal() -> None:
    def read_and_write() -> float:
        record = json.loads((WORK / "out/run.json").read_text())
        inputs = [str(DATA / entry["path"]) for entry in record["inputs"] if entry["path"].endswith(".tif")]
        maps = [gdal.Translate("", str(WORK / "out" / name), format="MEM") for name in record["files"] if name.endswith(".tif")]

        def write(index: int) -> None:
            gdal.GetDriverByName("COG").CreateCopy(str(WORK / f"copy{index}.tif"), maps[index], options=[f"{key}={value}" for key, value in OPTIONS.items()])

        with ThreadPoolExecutor(CORES) as pool:
            time = seconds(lambda: (list(pool.map(lambda path: gdal.Open(path).ReadRaster(), inputs)), list(pool.map(write, range(len(maps))))))
        apart.append(float(np.abs(cells(WORK / "copy0.tif") - maps[0].ReadAsArray().clip(0)).max()))
        return time

    apart: list[float] = []
    settings = ["grid.resolution=30 arcsec", "steps.check=", "tables.census=", "zones.municipality=", "output={formats: geotiff, report: false}"]
    times = in_turn(lambda: run(ROOT / "pipelines/brazil.yaml", *settings), read_and_write, 3)
    report("Brazil at 30 arcsec, against GDAL's reading and writing alone", times, 1 / 2, max(apart), 0)


if __name__ == "__main__":
    gdal.UseExceptions()
    for name, comparison in {"terra": against_terra, "script": against_script, "gdal": against_gdal}.items():
        if name in sys.argv[2:] or not sys.argv[2:]:
            comparison()
