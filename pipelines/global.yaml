# The world, country by country, from a FAOSTAT download and four production systems.
# scripts/world writes synthetic inputs to the data folder; docs/scale.md says how to use real ones.
version: 1
title: The world, harvested area by production system
data: ../out/world-data
partition: country

grid: {crs: EPSG:4326, resolution: 5 arcmin, bounds: [-180, -90, 180, 90]}

zones:
  country: {path: countries.geojson, id: m49, name: name}

layers:
  cropland: {path: cropland.tif, kind: fraction}
  equipped: {path: irrigated.tif, kind: fraction}
  travel_hours: {path: travel_hours.tif}
  suitability: {path: "suitability/{Item}.tif", scale: 0.01, missing: 0}

  # Where each system is drawn to. The 0.01 keeps a country's worst cells open.
  weight:
    by: system
    cases:
      irrigated: equipped * (0.01 + suitability)
      high: cropland * (0.01 + suitability) / (1 + travel_hours)
      low: cropland * (0.01 + suitability)
      subsistence: cropland

tables:
  harvested:
    path: faostat.csv
    zones: country
    id: Area Code (M49)
    by: [Item]
    value: Value
    unit: ha
    where: {Element: Area harvested, Unit: ha, Year: 2023}
    absent: zero
  shares: {path: systems.csv, zones: country, id: m49, by: [Item], across: system}

steps:
  area:
    allocate:
      totals: harvested
      split: shares
      prior: weight * cell_area
      capacity: cropland * cell_area
      pools: [{where: {system: irrigated}, capacity: equipped * cell_area}]
      infeasible: relax

output: {directory: ../out/global, formats: [geotiff, parquet]}
