# Five crops of a synthetic island, from provinces' totals and district figures of which half are unknown.
version: 1
title: A synthetic country, with patchy district figures
data: ../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40)
  elevation: {path: elevation.tif}
  rainfall: {path: rainfall.tif}
  suitability: {path: "suitability/{crop}.tif"}

tables:
  harvested: {path: harvested.csv, zones: province, id: province, by: [crop], value: harvested_ha}
  survey: {path: survey.csv, zones: district, id: district, across: crop, unit: ha}    # an empty cell is unknown

steps:
  learned:
    learn:
      observed: [harvested, survey]
      base: (cropland + 0.001) * cell_area
      covariates: [log(suitability + 1), elevation, rainfall]
  area:
    allocate: {totals: [harvested, survey], prior: learned, interval: 0.8}
  by_district:
    aggregate: {layer: area, zones: district}

output: {directory: ../out/patchy-districts}
