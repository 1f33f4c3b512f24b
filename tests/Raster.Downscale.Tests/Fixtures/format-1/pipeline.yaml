# The .part files beside this are its stored partitions in format 1. Every release must still merge them.
partition: country
grid: {crs: EPSG:6933, resolution: 100 m}
zones:
  country: {path: countries.geojson, id: code}
tables:
  totals: {path: totals.csv, zones: country, id: code, by: [crop], value: ha}
steps:
  area: {allocate: {totals: totals, prior: x}}
