# Eight crops of the USA in 2017 from state totals, with priors learned from the counties of the other states.
# docs/usa.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: USA, harvested area 2017
data: ../../shared/cases/usa

grid: {crs: EPSG:4326, resolution: 5 arcmin}

zones:
  state: {path: states.gpkg, id: state, name: name}
  county: {path: counties.gpkg, id: fips, name: name, within: state}

layers:
  cropland: {path: cropland_2015.tif, kind: fraction}
  people: {path: population_2015.tif}
  temperature: {path: temp_annual_c10.tif, scale: 0.1}
  rain: {path: rain_annual_mm.tif}
  rain_seasonality: {path: rain_seasonality_cv.tif}
  elevation: {path: elevation_m.tif}
  soil: {path: soil_suitability.tif}
  soybean_yield: {path: gaez4_yield_soybean.tif}
  cereals:                    # GAEZ classes, as the middle of each one's suitability
    path: gaez3_class_cereals.tif
    recode: {1: 0.92, 2: 0.77, 3: 0.62, 4: 0.47, 5: 0.32, 6: 0.17, 7: 0.05, 8: 0, 9: 0}

tables:
  harvested: &census
    path: census_state.csv
    zones: state
    id: state
    by: [crop]
    value: acres
    unit: acre
    absent: zero              # a figure that is withheld is marked (D), and stays unknown
    where: {year: 2017, crop: [alfalfa, barley, groundnut, maize, rice, sorghum, soybean, wheat]}
  census: {<<: *census, path: census_county.csv, zones: county, id: fips}

steps:
  learned:
    learn:
      observed: [harvested, census]
      base: (cropland + 0.001) * cell_area
      covariates: [log(cropland + 0.001), log(people + 1), temperature, rain, rain_seasonality,
                   elevation, slope(elevation), soil, cereals, soybean_yield]
      folds: state
  area:
    allocate: {totals: harvested, prior: learned, interval: 0.8}
  check:
    validate: {estimate: area, observed: census, baselines: {cropland: cropland * cell_area}}

output: {directory: ../out/usa}
