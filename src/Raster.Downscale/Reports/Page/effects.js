const HOW_TO_READ_EFFECTS = [
  "Each plot shows the factor by which a covariate's value multiplies the prior: at 2, land gets twice its usual weight, and on the dashed line at 1 its usual weight.",
  "The factor comes on top of the base, so a covariate that is also in the base shows only how it corrects that.",
  "This is an association, with the other covariates held as they are, and not a cause.",
  "The strongest come first. Lines span the middle 96% of a covariate's values, and points stand for categories.",
].join(" ");

// A logarithmic axis that reaches from 1/2 to 2 at least, so that a weak effect looks weak.
function factorAxis(factors) {
  const [least, most] = extremes([0.5, 2, ...factors].map(Math.log10));
  const span = most - least;
  const multiples = span > 3 ? [1] : span > 2 ? [1, 3] : [1, 2, 5];
  const every = Math.ceil(span / 6);
  const powers = Array.from({ length: Math.ceil(span) + 2 }, (_, index) => Math.floor(least) + index).filter(power => power % every === 0);
  const at = factor => 0.04 + (0.92 * (Math.log10(factor) - least)) / span;
  const ticks = powers.flatMap(power => multiples.map(multiple => multiple * 10 ** power)).filter(tick => at(tick) >= 0 && at(tick) <= 1);
  return { at, ticks, label: tick => (tick < 1 ? format(tick) : compact(tick)) };
}

// Unlike the axis of an amount, it need not reach 0.
function rangeAxis(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least) / 5;
  const step = [1, 2, 5, 10].map(multiple => multiple * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  const first = Math.ceil(least / step);
  const ticks = Array.from({ length: Math.floor(most / step) - first + 1 }, (_, index) => (first + index) * step || 0);
  return { at: value => (value - least) / (most - least), ticks, label: step >= 1e4 ? compact : tick => format(tick, 6) };
}

function categoryAxis(codes) {
  const every = Math.ceil(codes.length / 8);
  return { at: code => (codes.indexOf(code) + 0.5) / codes.length, ticks: codes.filter((_, index) => index % every === 0), label: String };
}

function effectPlot({ name, isCategory, points }, up) {
  const values = distinct(points.map(([value]) => value)).sort((a, b) => a - b);
  const isLine = !isCategory && values.length > 1;
  const across = isLine ? rangeAxis(values) : categoryAxis(values);
  const { plot, x, y, left, right } = plotFrame(270, 210, across, up, [isCategory ? "category" : "value", "factor"]);
  plot.setAttribute("aria-label", `factor against ${name}`);
  plot.append(svg("path", { class: "diagonal", d: `M${left} ${y(1)}H${right}` }));
  if (isLine) plot.append(svg("polyline", { class: "curve", points: points.map(([value, factor]) => `${x(value)},${y(factor)}`).join(" ") }));
  for (const [value, factor] of points) {
    const about = svg("title", {}, `${format(value)}: × ${format(factor, 3)}`);
    plot.append(svg("circle", { class: "dot", cx: x(value), cy: y(factor), r: isLine ? 2 : 4 }, about));
  }
  return html("figure", {}, html("figcaption", {}, name), plot);
}

function showEffects(holder, { step, keys, count, priors }) {
  const [lists, title, plots] = [html("span"), html("h3"), html("div", { class: "multiples" })];
  const factorsOf = covariate => covariate.points.map(([, factor]) => factor);
  const strength = covariate => Math.max(...factorsOf(covariate)) / Math.min(...factorsOf(covariate));

  function draw(prior) {
    const covariates = prior.covariates
      .map(own => ({ ...own, points: own.points.filter(([value, factor]) => value != null && factor > 0) }))
      .filter(own => own.points.length)
      .sort((a, b) => strength(b) - strength(a));
    const up = factorAxis(covariates.flatMap(factorsOf));
    title.textContent = [step, ...prior.keys].join(" · ");
    plots.replaceChildren(...covariates.map(own => effectPlot(own, up)));
  }

  const rest = count > priors.length ? ` This report holds the plots of ${priors.length} of the ${count} priors.` : "";
  holder.append(html("div", { class: "controls" }, lists), title, html("p", { class: "hint" }, HOW_TO_READ_EFFECTS + rest), plots);
  keyChoosers(lists, keys, priors.map(prior => prior.keys), index => draw(priors[index]));
}
