const [content, zones] = ["content", "zones"].map(id => JSON.parse(document.getElementById(id).textContent));
const comparisons = content.comparisons.filter(comparison => comparison.pairs.rows.length);
const effects = (content.effects ?? []).filter(own => own.priors.length);
const tables = [zones, ...content.tables].filter(table => table.rows.length);

if (content.layers.length) showMaps(content.layers, content.outlines);
if (comparisons.length) {
  const holder = section("comparisons", "Validation");
  comparisons.forEach(comparison => showComparison(holder, comparison, content.outlines));
}
if (effects.length) {
  const holder = section("effects", "Covariates");
  effects.forEach(own => showEffects(holder, own));
}
if (content.series.length) {
  const holder = section("series", "Over time");
  content.series.forEach(series => showSeries(holder, series));
}
if (tables.length) showTables(tables);
section("inputs", "Inputs");
