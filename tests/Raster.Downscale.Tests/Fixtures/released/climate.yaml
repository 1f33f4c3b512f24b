# From weather stations to climate, to yields, to crop maps, after section 4 of Keyzer's paper, on the synthetic country.
# Its 90 stations are synthetic, and each records only some of the variables.
version: 1
title: A synthetic country, from stations to crop maps
data: ../../../../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  elevation: {path: elevation.tif, missing: 0}
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40)
  fertility: {path: soil.tif, recode: {1: 1, 2: 0.85, 3: 0.6, 4: 0.3}}

  # Each crop's best temperature and rain, and how far from them it still does well.
  warmth:
    by: crop
    cases:
      cassava: (climate[temperature] - 24.5) / 3.6
      coffee: (climate[temperature] - 19.5) / 2.1
      maize: (climate[temperature] - 23.5) / 4.2
      rice: (climate[temperature] - 25) / 1.4
      wheat: (climate[temperature] - 22) / 3
  water:
    by: crop
    cases:
      cassava: (climate[rain] - 1400) / 700
      coffee: (climate[rain] - 1500) / 500
      maize: (climate[rain] - 1000) / 550
      rice: (climate[rain] - 1700) / 550
      wheat: (climate[rain] - 650) / 350

tables:
  stations: {path: stations.csv, x: lon, y: lat, crs: EPSG:4326}
  rain_means: {path: rain_by_province.csv, zones: province, id: province, across: variable}
  best: {path: yields.csv, by: [crop], value: high}
  harvested: {path: harvested.csv, zones: province, id: province, by: [crop], value: harvested_ha}
  census: {path: census.csv, zones: district, id: district, across: crop, unit: ha}

steps:
  climate:
    interpolate:
      points: stations
      variables: [rain, temperature, sunshine]
      covariates: [elevation]
      averages: rain_means
      min: {rain: 0, sunshine: 0}
  yields:
    map: {expression: "best * sqrt(fertility * climate[sunshine] / 2000) * exp(-(warmth ^ 2 + water ^ 2) / 2)", unit: t/ha}
  area:
    allocate: {totals: harvested, prior: yields * cropland * cell_area, capacity: cropland * cell_area}
  check:
    validate: {estimate: area, observed: census, baselines: {cropland: cropland * cell_area}}

output: {directory: ../out/climate, formats: [geotiff, parquet]}
