# The world's harvested area in 2019: FAOSTAT's 160 crops, from country totals to cells of about 28 km.
# docs/world.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: The world, harvested area 2019
data: ../../shared/cases/world
partition: country

grid: {crs: EPSG:4326, resolution: 15 arcmin}

zones:
  country: {path: countries.gpkg, id: m49, name: name}

layers:
  cropland: {path: cropland_2015.tif, kind: fraction, clipped: true, missing: 0}

tables:
  harvested: {path: faostat_2019.csv, zones: country, id: Area Code (M49), by: [Item], value: Value, unit: ha, absent: zero}

steps:
  area:
    allocate:
      totals: harvested
      prior: cropland * cell_area
      capacity: max(cropland, 0.05) * cell_area    # the map leaves out tree crops and small farms
      infeasible: intensify
  all_crops: {map: total(area)}

output: {directory: ../out/world, formats: [geotiff]}
