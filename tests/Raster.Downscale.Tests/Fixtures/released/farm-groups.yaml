# From survey points to the outputs of a farm model, after Cantelaube and others, on the synthetic country.
# The points, accounts, policies and response functions are all synthetic; testdata/README.md describes them.
version: 1
title: A synthetic country, farm groups under two policies
data: ../../../../testdata/country

grid: {crs: EPSG:32727, resolution: 1 km}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}
  basin: {path: basins.geojson, id: name}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  soil: {path: soil.tif, kind: class}
  elevation: {path: elevation.tif, missing: 0}
  rainfall: {path: rainfall.tif}

  # For each group and land use, yield is b - (b - a) exp(-tau N) and nitrate loss is c + d N.
  # Farmers choose the dose N at which the last kilogram, at $1.10, just pays.
  gain: response[b] - response[a]
  dose: max(0, log(price * response[tau] * gain / 1.10) / response[tau])   # kg/ha
  attained: response[b] - gain * exp(-response[tau] * dose)                # t/ha
  loss: response[c] + response[d] * dose                                   # kg/ha

tables:
  survey: {path: farms/points.csv, x: east, y: north, crs: EPSG:32727}
  by_province: {path: farms/landuse_province.csv, zones: province, id: province, by: [landuse], value: area_ha}
  by_district: {path: farms/landuse_district.csv, zones: district, id: district, by: [landuse], value: area_ha}
  accounts: {path: farms/policies.csv, zones: province, id: province, by: [group, landuse], value: coupled, unit: ha}
  altitude: {path: farms/altitudes.csv, by: [group], across: bound}
  policy: {path: farms/policies.csv, zones: province, id: province, by: [group, landuse], across: scenario, unit: ha}
  response: {path: farms/responses.csv, by: [group, landuse], across: parameter}
  price: {path: farms/prices.csv, by: [landuse], value: usd_per_t}

steps:
  # Where each land use is: from the survey, then made to fit the provinces' areas, and again the districts'.
  likely:
    logit:
      points: survey
      class: landuse
      covariates:
        cropland: share(landcover, 40)
        grass: share(landcover, 30)
        soil: soil
        elevation: elevation
        slope: slope(elevation)
        rainfall: rainfall
      mask: share(landcover, 50, 60) < 1          # not wholly town or bare rock
  regional:
    calibrate: {prior: likely, totals: by_province, remainder: other}
  check:
    validate: {estimate: regional * cell_area, observed: by_district, baselines: {land: cell_area}}
  local:
    calibrate: {prior: regional, totals: by_district, remainder: other}

  # Where each group of farms is.
  farms:
    groups:
      shares: local
      areas: accounts
      eligible: elevation >= altitude[from] and elevation < altitude[to]

  # First application: what decoupling does to pasture and cereals, in per cent of the land.
  land:
    spread: {groups: farms, amounts: policy}
  pasture_change:
    map: {expression: "100 * (land[pasture][decoupled] - land[pasture][coupled]) / cell_area", unit: "%"}
  cereals_change:
    map: {expression: "100 * (land[cereals][decoupled] - land[cereals][coupled]) / cell_area", unit: "%"}

  # Second application: harvests and nitrate losses, the latter by river basin and on a water model's grid.
  cereals_harvest:
    spread: {groups: farms, amounts: "(policy * attained)[cereals]", unit: t}
  nitrate:
    spread: {groups: farms, amounts: "total(policy * loss, landuse)", unit: kg}
  nitrate_change:
    map: nitrate[decoupled] - nitrate[coupled]
  nitrate_by_basin:
    aggregate: {layer: nitrate, zones: basin}
  nitrate_4km:
    aggregate: {layer: nitrate, grid: {resolution: 4 km}}

output: {directory: ../out/farm-groups, formats: [geotiff, parquet]}
