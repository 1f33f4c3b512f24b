# Brazil's harvested area in 2024: 30 crops from state totals, scored against municipal figures that it does not use.
# docs/brazil.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: Brazil, harvested area 2024
data: ../../shared/cases/brazil

grid: {crs: EPSG:4326, resolution: 5 arcmin}

zones:
  state: {path: states.gpkg, id: state_code, name: state_name}
  municipality: {path: municipalities.gpkg, id: muni_code, name: muni_name, within: state, parent: state_code}

layers:
  cropland: {path: landuse_cropland_frac_2020.tif, kind: fraction}
  annual: {path: landuse_annual_frac_2020.tif, kind: fraction}
  cane: {path: landuse_semiperennial_frac_2020.tif, kind: fraction}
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
      cotton: {<<: *classes, path: gaez4_class_cotton.tif}
      sorghum: {<<: *classes, path: gaez4_class_sorghum.tif}
      sugarcane: {<<: *classes, path: gaez4_class_sugarcane.tif}
      potato: {<<: *classes, path: gaez3_class_potato.tif}
      soybean: {path: gaez4_yield_soybean.tif, scale: 0.0002, missing: 0}
      default: {<<: *classes, path: gaez3_class_cereals.tif}

  weight:
    by: crop
    cases:
      cassava: min(density, 50)                             # smallholders, whom the cropland map misses
      rice: annual * suitability * exp(-elevation / 200)    # mostly irrigated, on flood plains
      sugarcane: cane * suitability
      default: annual * suitability

tables:
  harvested: {path: pam2024_state.csv, zones: state, id: state_code, by: [crop], value: harvested_ha}
  census: {path: pam2024_municipal.csv, zones: municipality, id: muni_code, by: [crop], value: harvested_ha}

steps:
  area:
    allocate:
      totals: harvested
      prior: weight * cell_area
      capacity: cropland * cell_area
      ceiling: cell_area
      infeasible: relax
  check:
    validate:
      estimate: area
      observed: census
      baselines: {land: cell_area, suitable: suitability * cell_area, cropland: cropland * cell_area}

output: {directory: ../out/brazil, formats: [geotiff, parquet]}
