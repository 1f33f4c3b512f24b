# The SPAM model on the synthetic country: patchy district figures within province totals, four production systems,
# irrigated crops within irrigated land, and production shared out by potential yield. docs/spam.md explains it.
version: 1
title: A synthetic country, by production system
data: ../../../../testdata/country

grid: {crs: EPSG:4326, resolution: 1 arcmin}

zones:
  province: {path: provinces.geojson, id: code, name: name}
  district: {path: districts.geojson, id: code, within: province}

layers:
  landcover: {path: landcover.tif, kind: class, clipped: true}
  cropland: share(landcover, 40) * cell_area
  equipped: {path: irrigated.tif, kind: fraction, clipped: true}
  irrigated_land: equipped * cell_area
  suitability: {path: "suitability/{crop}.tif", scale: 0.01}
  potential: suitability * best_yield                                # t/ha, by crop and system

  people: {path: population.tif, kind: count, clipped: true}
  rural_people: if(share(landcover, 50) > 0.25, 0, people)
  access: rescale(log(1 + focal_mean(people, 8)))                    # 0 far from any market, 1 at the largest
  commerce: sqrt(rescale(potential * price) * access)

  # Where each system is drawn to. The 0.01 keeps a zone's worst cells open.
  weight:
    by: system
    cases:
      subsistence: rural_people * (suitability > 0) * (cropland > 0)
      low: cropland * (0.01 + rescale(suitability))
      high: cropland * (0.01 + commerce)
      irrigated: irrigated_land * (0.01 + commerce)

  # Coffee has a dot map, but of the two northern provinces only. There it sharpens the weight.
  dot_density: focal_mean(coffee_dots, 2)
  prior:
    by: crop
    cases:
      coffee: if(zone_sum(coffee_dots) > 1000, weight * (1 + dot_density), weight)
      default: weight

tables:
  provinces: {path: harvested.csv, zones: province, id: province, by: [crop], value: harvested_ha}
  survey: {path: survey.csv, zones: district, id: district, across: crop, unit: ha}
  shares: {path: systems.csv, zones: province, id: province, by: [crop], across: system}
  harvests: {path: intensity.csv, by: [crop], across: system}
  tonnes: {path: production.csv, zones: province, id: province, by: [crop], value: production_t}
  best_yield: {path: yields.csv, by: [crop], across: system}
  price: {path: prices.csv, by: [crop], value: usd_per_t}
  coffee_dots: {path: coffee_dots.csv, x: east, y: north, crs: EPSG:32727, each: 100, unit: ha}

steps:
  area:
    allocate:
      totals: [provinces, survey]
      split: shares
      intensity: harvests
      prior: prior
      capacity: cropland
      pools: [{where: {system: irrigated}, capacity: irrigated_land}]
      ceiling: cell_area
      production: tonnes
      potential_yield: potential
      infeasible: relax
  crop_value:
    map: {expression: total(area.production * price), unit: USD}

output: {directory: ../out/spam, formats: [geotiff, parquet]}
