# Two seasons on one field, on the synthetic country: wheat follows maize and rice, while cassava and coffee stand all year.
# docs/two-seasons.md explains it.
version: 1
title: A synthetic country, two seasons
data: ../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40) * cell_area
  suitability: {path: "suitability/{crop}.tif", scale: 0.01}

tables:
  wet_crops: &harvested
    path: harvested.csv
    zones: province
    id: province
    by: [crop]
    value: harvested_ha
    where: {crop: [cassava, coffee, maize, rice]}
  dry_crops: {<<: *harvested, where: {crop: [wheat]}}

steps:
  wet:
    allocate: {totals: wet_crops, prior: suitability * cropland, capacity: cropland}
  free:                                   # the cropland that no crop holds all year
    map: max(0, cropland - wet[cassava] - wet[coffee])
  dry:
    allocate: {totals: dry_crops, prior: suitability * free, capacity: free}
  harvests:                               # harvests a year on each cell's cropland
    map: if(cropland > 0, (total(wet) + total(dry)) / cropland, 0)

output: {directory: ../out/two-seasons, formats: [geotiff, parquet]}
