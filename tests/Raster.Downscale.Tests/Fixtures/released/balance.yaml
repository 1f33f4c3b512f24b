# Fischer and others' sequential downscaling on the synthetic country: only production is known, and the areas follow
# from each cell's yields. All cropland is filled, and what no crop needs lies fallow.
version: 1
title: A synthetic country, areas from production
data: ../../../../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40) * cell_area
  suitability: {path: "suitability/{crop}.tif", scale: 0.01}
  attained: suitability * (best_yield[high] + best_yield[low]) / 2   # t/ha
  worth:                                                             # farmers lean to what pays most
    by: crop
    cases: {fallow: 200, default: attained * price}

tables:
  tonnes: {path: production.csv, zones: province, id: province, by: [crop], value: production_t}
  best_yield: {path: yields.csv, by: [crop], across: system}
  price: {path: prices.csv, by: [crop], value: usd_per_t}
  census: {path: census.csv, zones: district, id: district, across: crop, unit: ha}

steps:
  area:
    balance: {totals: tonnes, land: cropland, yield: attained, prior: worth, remainder: fallow}
  crop_value:
    map: {expression: total(area.production * price), unit: USD}
  check:
    validate: {estimate: area, observed: census, baselines: {cropland: cropland}}

output: {directory: ../out/balance, formats: [geotiff, parquet]}
