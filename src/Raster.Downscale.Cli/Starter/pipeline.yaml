# yaml-language-server: $schema=pipeline.schema.json
# Five crops of a synthetic island, from province totals to cells of about 2 km. Run it with: downscale run pipeline.yaml
# To make it your own, put your files in data/. For each, "downscale inspect FILE" suggests the lines that declare it.
version: 1
title: A synthetic island, harvested area
data: data

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40) * cell_area                    # hectares of class 40 in each cell
  suitability: {path: "suitability/{crop}.tif", scale: 0.01}    # one file for each crop

tables:
  harvested: {path: harvested.csv, zones: province, id: province, by: [crop], value: harvested_ha}
  census: {path: census.csv, zones: district, id: district, across: crop, unit: ha}

steps:
  area:
    allocate:
      totals: harvested                           # what each province must add up to
      prior: suitability * cropland               # where each crop is likely
      capacity: max(cropland, 0.05 * cell_area)   # what a cell can hold; cropland maps miss small farms
      infeasible: intensify                       # if that is too little, assume more harvests a year
  by_district:
    aggregate: {layer: area, zones: district}
  check:
    validate: {estimate: area, observed: census, baselines: {cropland: cropland}}

output: {directory: out, formats: [geotiff, parquet]}
