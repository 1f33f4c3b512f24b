# Five crops of a synthetic island, from six provinces' totals to cells of about 2 km.
# Its files come in four CRSs and six resolutions; testdata/README.md describes them.
version: 1
title: A synthetic country, harvested area
data: ../../../../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}   # it ends at the coast
  cropland: share(landcover, 40)
  elevation: {path: elevation.tif}
  rainfall: {path: rainfall.tif}
  fertility: {path: soil.tif, recode: {1: 1, 2: 0.85, 3: 0.6, 4: 0.3}}
  people: {path: population.tif, kind: count, clipped: true}
  density: people / cell_area * 100                              # persons per km2
  suitability: {path: "suitability/{crop}.tif", scale: 0.01}     # one file for each crop

  # How much each crop is drawn to a hectare of cropland.
  appeal:
    by: crop
    cases:
      cassava: suitability * sqrt(min(density, 300))                        # grown near home
      rice: suitability * sqrt(rainfall) / (1 + slope(elevation) / 5)       # wet and flat
      default: suitability * sqrt(fertility)

tables:
  harvested: {path: harvested.csv, zones: province, id: province, by: [crop], value: harvested_ha}
  census: {path: census.csv, zones: district, id: district, across: crop, unit: ha}
  revenue: {path: revenue.csv, by: [crop], value: usd_per_ha}

steps:
  area:
    allocate:
      totals: harvested
      prior: appeal * cropland * cell_area
      capacity: cropland * cell_area
  crop_value:
    map: {expression: total(area * revenue), unit: USD}
  by_district:
    aggregate: {layer: area, zones: district}
  check:
    validate: {estimate: area, observed: census, baselines: {land: cell_area, cropland: cropland * cell_area}}

output: {directory: ../out/demo, formats: [geotiff, parquet]}
