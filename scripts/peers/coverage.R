# Exact coverage of every so many municipalities with terra. Prints the seconds, and writes each one's sum of covered fractions.
suppressMessages(library(terra))
given <- commandArgs(trailingOnly = TRUE)
zones <- vect(given[1])
zones <- zones[order(as.numeric(zones$muni_code)), ]
zones <- project(zones[seq(1, nrow(zones), as.integer(given[2])), ], "EPSG:4326")
grid <- rast(xmin = -75, xmax = -28, ymin = -35, ymax = 6, resolution = 1 / 120, crs = "EPSG:4326")

seconds <- system.time(covered <- cells(grid, zones, exact = TRUE))[["elapsed"]]

writeBin(as.vector(tapply(covered[, "weights"], covered[, "ID"], sum)), given[3])
cat(seconds)
