"""plain.yaml as a practised user would write it with rasterio and NumPy: cell centres, and one factor for each state and crop.

Usage: by_hand.py DATA_FOLDER OUTPUT_FOLDER CREATION_OPTIONS_AS_JSON
"""

import csv
import functools
import json
import sys
from collections import defaultdict
from pathlib import Path

import fiona
import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio import features, warp

CELL, NODATA = 2.5 / 60, -9999
data, out = Path(sys.argv[1]), Path(sys.argv[2])
with fiona.open(data / "states.gpkg") as states:
    west, south, east, north = (edge / CELL for edge in states.bounds)
    shape = (int(np.ceil(north) - np.floor(south)), int(np.ceil(east) - np.floor(west)))
    place = rasterio.transform.from_origin(np.floor(west) * CELL, np.ceil(north) * CELL, CELL, CELL)
    state = features.rasterize(((feature["geometry"], int(feature["properties"]["state_code"])) for feature in states), shape, transform=place, dtype="uint8")
inside = state > 0
state = state[inside]
row_area = np.cos(np.radians(place.f - (np.arange(shape[0]) + 0.5) * CELL))


@functools.cache
def layer(name: str) -> NDArray[np.float32]:
    with rasterio.open(data / name) as source:
        pixels = source.read(1, masked=True).astype("float32").filled(0)
        if "class" in name:
            pixels = np.array([0, 1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1, 0.02, 0.02, 0], "float32")[pixels.clip(0, 10).astype(int)]
        cells = np.zeros(shape, "float32")
        warp.reproject(pixels, cells, src_transform=source.transform, src_crs=source.crs, dst_transform=place, dst_crs="EPSG:4326", resampling=warp.Resampling.average)
    return cells


totals: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(256))
with open(data / "pam2024_state.csv", encoding="utf-8") as table:
    for line in csv.DictReader(table):
        totals[line["crop"]][int(line["state_code"])] = float(line["harvested_ha"] or 0)

OWN_MAPS = {"wheat": "wheat", "rice": "wetland_rice", "bean": "pigeonpea", "cotton": "cotton", "sorghum": "sorghum", "sugarcane": "sugarcane"}
out.mkdir(parents=True, exist_ok=True)
for crop, hectares in totals.items():
    suitability = layer(f"gaez4_class_{OWN_MAPS[crop]}.tif" if crop in OWN_MAPS else "gaez3_class_cereals.tif")
    prior = ((layer("landuse_cropland_frac_2020.tif") + 0.001) * (suitability + 0.01) * row_area[:, None])[inside]
    area = np.full(shape, NODATA, "float32")
    area[inside] = prior * (hectares / np.maximum(np.bincount(state, prior, 256), 1e-300))[state]
    with rasterio.open(out / f"{crop}.tif", "w", "COG", shape[1], shape[0], 1, "EPSG:4326", place, "float32", NODATA, num_threads="all_cpus", **json.loads(sys.argv[3])) as target:
        target.write(area, 1)
