# Synthetic figures for each verb that runs by partition. The first release stored the .part files beside this, in format 1.
partition: country
grid: {crs: EPSG:6933, resolution: 100 m}
zones:
  country: {path: ../countries.geojson, id: code}
layers:
  cropland: {path: cropland.asc, crs: EPSG:6933, kind: fraction}
  yields: {by: crop, cases: {rice: 2 + x / 100, default: 3}}
  likely: {by: crop, cases: {rice: cropland / 2, default: 0.3}}
tables:
  harvested: {path: crops.csv, zones: country, id: code, by: [crop], value: ha}
  tonnes: {path: crops.csv, zones: country, id: code, by: [crop], value: t}
  systems: {path: systems.csv, by: [crop], across: system}
  land: {path: land.csv, zones: country, id: code, by: [crop], value: ha}
  output: {path: land.csv, zones: country, id: code, by: [crop], value: t}
  farms: {path: farms.csv, zones: country, id: code, by: [group, crop], value: ha}
  nitrate: {path: nitrate.csv, zones: country, id: code, by: [group], value: kg}
overrides:
  b:
    layers:
      cropland: {path: cropland.asc, crs: EPSG:6933, kind: fraction, scale: 0.9}
steps:
  area:
    allocate:
      totals: harvested
      split: systems
      intensity: 1.1
      production: tonnes
      potential_yield: yields
      prior: focal_mean(cropland, 1) * cell_area
      capacity: cropland * cell_area
      infeasible: relax
  grain: {map: total(area * yields)}
  rank: {map: rescale(yields) + zone_mean(cropland)}
  balanced: {balance: {totals: output, land: cropland * cell_area, yield: yields, remainder: fallow}}
  shares: {calibrate: {prior: likely, totals: land, remainder: other}}
  located: {groups: {shares: shares, areas: farms}}
  losses: {spread: {groups: located, amounts: nitrate}}
  sums: {aggregate: {layer: grain, zones: country}}
output: {formats: [csv], report: false}
