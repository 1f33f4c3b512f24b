# You and Wood's own set-up on today's data: suitability as the prior, only where 5 to 500 people live on a km2,
# cropland as capacity, suitable area as each crop's limit, and share weighting. The baselines are those of their Table 3.
# docs/brazil.md lists the files, and says where this departs from the paper.
version: 1
title: Brazil, harvested area 2024, after You and Wood
data: ../../shared/cases/brazil

grid: {crs: EPSG:4326, resolution: 5 arcmin}

zones:
  state: {path: states.gpkg, id: state_code, name: state_name}
  municipality: {path: municipalities.gpkg, id: muni_code, name: muni_name, within: state, parent: state_code}

layers:
  cropland: {path: landuse_cropland_frac_2020.tif, kind: fraction}
  people: {path: population_count_2010_5km.tif, kind: count, clipped: true}
  density: people / cell_area * 100
  settled: density >= 5 and density <= 500

  suitability:
    by: crop
    cases:
      wheat: &classes
        path: gaez4_class_wheat.tif
        recode: {1: 1, 2: 0.85, 3: 0.7, 4: 0.55, 5: 0.4, 6: 0.25, 7: 0.1, 8: 0, 9: 0, 10: 0}
        missing: 0
      rice: {<<: *classes, path: gaez4_class_wetland_rice.tif}
      bean: {<<: *classes, path: gaez4_class_pigeonpea.tif}
      sorghum: {<<: *classes, path: gaez4_class_sorghum.tif}
      potato: {<<: *classes, path: gaez3_class_potato.tif}
      soybean: {path: gaez4_yield_soybean.tif, scale: 0.0002, missing: 0}
      default: {<<: *classes, path: gaez3_class_cereals.tif}
  suitable_area: (suitability > 0) * cell_area

tables:
  harvested:
    path: pam2024_state.csv
    zones: state
    id: state_code
    by: [crop]
    value: harvested_ha
    where: {crop: [wheat, rice, maize, sorghum, potato, cassava, bean, soybean]}
  census:
    path: pam2024_municipal.csv
    zones: municipality
    id: muni_code
    by: [crop]
    value: harvested_ha
    where: {crop: [wheat, rice, maize, cassava, bean, soybean]}

steps:
  area:
    allocate:
      totals: harvested
      prior: suitability * settled * cell_area
      capacity: cropland * cell_area
      limit: suitable_area
      ceiling: cell_area
      weighting: shares
      infeasible: relax
  check:
    validate:
      estimate: area
      observed: census
      baselines: {land: cell_area, suitable: suitable_area, cropland: cropland * cell_area}

output: {directory: ../out/brazil-you-wood, formats: [geotiff, parquet]}
