# Land use in the canton of Bern at 100 m, from 1,458 survey points and ten districts' totals, scored against 346 communes.
# docs/bern.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: Bern, land use 2004/09
data: ../../shared/cases/bern

grid: {like: corine2000.tif}

zones:
  district: {path: districts.gpkg, id: district_id, name: district}
  commune: {path: communes.gpkg, id: commune_id, name: commune, within: district, parent: district_id}

layers:
  corine: {path: corine2000.tif, kind: class}
  elevation: {path: elevation.tif}
  steepness: {path: slope.tif}
  temperature: {path: temp_annual.tif}
  rain: {path: precip_annual.tif}

tables:
  survey: {path: points_2km.csv, x: x, y: y, crs: EPSG:2056}
  districts: {path: totals_district.csv, zones: district, id: district_id, by: [landuse], value: area_ha, absent: zero}
  communes: {path: totals_commune.csv, zones: commune, id: commune_id, by: [landuse], value: area_ha, absent: zero}

steps:
  likely:
    logit:
      points: survey
      class: landuse
      covariates: [corine, elevation, steepness, temperature, rain]
  shares:
    calibrate: {prior: likely, totals: districts}
  check:
    validate: {estimate: shares * cell_area, observed: communes, baselines: {even: cell_area}}

output: {directory: ../out/bern, formats: [geotiff, parquet]}
