# Brazil's harvested area in 2024 from state totals, with priors learned from the municipalities of the other states.
# docs/brazil.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: Brazil, harvested area 2024, learned priors
data: ../../shared/cases/brazil

grid: {crs: EPSG:4326, resolution: 5 arcmin}

zones:
  state: {path: states.gpkg, id: state_code, name: state_name}
  municipality: {path: municipalities.gpkg, id: muni_code, name: muni_name, within: state, parent: state_code}

layers:
  cropland: {path: landuse_cropland_frac_2020.tif, kind: fraction}
  annual: {path: landuse_annual_frac_2020.tif, kind: fraction}
  cane: {path: landuse_semiperennial_frac_2020.tif, kind: fraction}
  perennial: {path: landuse_perennial_frac_2020.tif, kind: fraction}
  pasture: {path: landuse_pasture_frac_2020.tif, kind: fraction}
  temperature: {path: temp_annual_c.tif}
  rain: {path: rain_annual_mm.tif}
  rain_seasonality: {path: rain_seasonality_cv.tif}
  people: {path: population_count_2010_5km.tif, kind: count, clipped: true}
  density: people / cell_area * 100                  # persons per km2
  elevation: {path: elevation_m.tif, missing: 0}     # the file marks sea level as no data

  # GAEZ classes run from 1 (best) to 8 (unsuitable); 9 and 10 are no cropland and water.
  # Pigeon pea stands in for bean, and cereals for every crop that has no map of its own.
  suitability:
    by: crop
    cases:
      wheat: &classes
        path: gaez4_class_wheat.tif
        recode: {1: 1, 2: 0.85, 3: 0.7, 4: 0.55, 5: 0.4, 6: 0.25, 7: 0.1, 8: 0.02, 9: 0.02, 10: 0}
        missing: 0
      rice: {<<: *classes, path: gaez4_class_wetland_rice.tif}
      bean: {<<: *classes, path: gaez4_class_pigeonpea.tif}
      sugarcane: {<<: *classes, path: gaez4_class_sugarcane.tif}
      soybean: {path: gaez4_yield_soybean.tif, scale: 0.0002, missing: 0}
      default: {<<: *classes, path: gaez3_class_cereals.tif}

tables:
  harvested:
    {path: pam2024_state.csv, zones: state, id: state_code, by: [crop], value: harvested_ha,
     where: {crop: [bean, cassava, maize, rice, soybean, sugarcane, wheat]}}
  census: {path: pam2024_municipal.csv, zones: municipality, id: muni_code, by: [crop], value: harvested_ha}

steps:
  learned:
    learn:
      observed: [harvested, census]
      base: (cropland + 0.001) * cell_area
      folds: state
      covariates:
        annual: log(annual + 0.001)
        annual_nearby: log(focal_mean(annual, 3) + 0.001)
        cane: log(cane + 0.001)
        perennial: log(perennial + 0.001)
        pasture: log(pasture + 0.01)
        people: log(density + 0.1)
        people_nearby: log(focal_mean(density, 3) + 0.1)
        elevation: log(max(elevation, 0) + 10)
        slope: log(slope(elevation) + 0.02)
        temperature: temperature
        rain: log(rain)
        rain_seasonality: rain_seasonality
        suitability: suitability
  area:
    allocate: {totals: harvested, prior: learned, capacity: 2 * cell_area}   # at most two harvests a year
  check:
    validate: {estimate: area, observed: census, baselines: {land: cell_area, cropland: cropland * cell_area}}

output: {directory: ../out/brazil-learned, formats: [geotiff, parquet]}
