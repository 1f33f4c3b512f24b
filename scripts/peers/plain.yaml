# Brazil with no caps, which a script can do by plain scaling. by_hand.py is that script.
grid: {crs: EPSG:4326, resolution: 2.5 arcmin}
zones:
  state: {path: states.gpkg, id: state_code}
layers:
  cropland: {path: landuse_cropland_frac_2020.tif, kind: fraction, missing: 0}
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
      default: {<<: *classes, path: gaez3_class_cereals.tif}
tables:
  harvested: {path: pam2024_state.csv, zones: state, id: state_code, by: [crop], value: harvested_ha}
steps:
  area:
    allocate: {totals: harvested, prior: (cropland + 0.001) * (suitability + 0.01) * cell_area}
output: {formats: [geotiff], report: false}
