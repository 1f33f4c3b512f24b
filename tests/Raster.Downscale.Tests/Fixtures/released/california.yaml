# Six districts of California's Central Valley, year by year, from the region's totals and two starting surveys.
# The figures are Howitt and Reynaud's, in thousands of acres. docs/markov.md sets the scores beside theirs.
version: 1
title: California, CVPM region 13
data: ../../../../testdata/california

tables:
  region: {path: region.csv, id: region, by: [crop, year], value: area, unit: 1000 acre}
  sizes: {path: sizes.csv, id: district, by: [year], value: area, unit: 1000 acre}
  surveys_1989: &districts {path: districts.csv, id: district, by: [crop, year], value: area, unit: 1000 acre, where: {year: [1988, 1989]}}
  surveys_1994: {<<: *districts, where: {year: [1993, 1994]}}

  # The later figures only score the estimates.
  truth_early: {<<: *districts, where: {year: [1990, 1991, 1992, 1993, 1994]}}
  truth_late: {<<: *districts, where: {year: [1995, 1996, 1997, 1998]}}

steps:
  early: {markov: {totals: region, history: surveys_1989, sizes: sizes, fit: [1988, 1994]}}
  early_check: {validate: {estimate: early, observed: truth_early}}
  late: {markov: {totals: region, history: surveys_1994, sizes: sizes, fit: [1988, 1994]}}
  late_check: {validate: {estimate: late, observed: truth_late}}

output: {directory: ../out/california}
