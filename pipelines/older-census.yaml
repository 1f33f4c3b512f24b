# Eight crops of the USA in 2017 from state totals, placed by the county census of 1997.
# docs/usa.md lists the files and where to get them. Name their folder below, or with --set data=FOLDER.
version: 1
title: USA, harvested area 2017, from the census of 1997
data: ../../shared/cases/usa

grid: {crs: EPSG:4326, resolution: 5 arcmin}

zones:
  state: {path: states.gpkg, id: state, name: name}
  county: {path: counties.gpkg, id: fips, name: name, within: state}

layers:
  cropland: {path: cropland_2015.tif, kind: fraction}
  farmland: (cropland + 0.001) * cell_area

tables:
  harvested: &states
    path: census_state.csv
    zones: state
    id: state
    by: [crop]
    value: acres
    unit: acre
    absent: zero
    where: {year: 2017, crop: &crops [alfalfa, barley, groundnut, maize, rice, sorghum, soybean, wheat]}
  old_states: {<<: *states, where: {year: 1997, crop: *crops}}
  old_counties: &counties {<<: *states, path: census_county.csv, zones: county, id: fips, where: {year: 1997, crop: *crops}}
  census: {<<: *counties, where: {year: 2017, crop: *crops}}    # only to score the map

steps:
  then:
    allocate: {totals: [old_states, old_counties], prior: farmland, infeasible: relax}
  moved:
    learn:
      observed: harvested
      base: coalesce(then, 0) + 0.001 * farmland    # a little everywhere, so that a crop can reach new land
      covariates: [log(cropland + 0.001)]
  area:
    allocate: {totals: harvested, prior: moved}
  check:
    validate: {estimate: area, observed: census, baselines: {cropland: cropland * cell_area}}

output: {directory: ../out/older-census}
