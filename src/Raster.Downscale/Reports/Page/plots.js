// Paul Tol's muted colours. Beyond nine, lines differ by their dashes.
const LINE_COLOURS = ["#332288", "#cc6677", "#117733", "#88ccee", "#882255", "#ddcc77", "#44aa99", "#999933", "#aa4499"];
const LINE_DASHES = ["", "6 3", "2 3"];
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
const extremes = values => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [0, 0]);

// An axis tells where a value lies, from 0 to 1, and has ticks.
function evenAxis(values) {
  const [least, most] = extremes(values);
  const rough = (most - least || 1) / 5;
  const step = [1, 2, 5, 10].map(multiple => multiple * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  const [first, last] = [Math.floor(least / step), Math.max(Math.ceil(most / step), Math.floor(least / step) + 1)];
  return { at: value => (value / step - first) / (last - first), ticks: Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step), label: compact };
}

// Like a logarithmic axis, but with a place for 0.
function skewedAxis(values) {
  const [least, most] = extremes(values);
  if (least < 0 || most === 0) return evenAxis(values);
  const top = Math.ceil(Math.log10(most));
  const unit = 10 ** (top - 5);
  return { at: value => Math.asinh(value / unit) / Math.asinh(1e5), ticks: [0, 1e1, 1e2, 1e3, 1e4, 1e5].map(multiple => multiple * unit), label: compact };
}

function plotFrame(width, height, across, up, names) {
  const [left, right, top, bottom] = [60, width - 18, 12, height - 44];
  const [x, y] = [value => left + across.at(value) * (right - left), value => bottom - up.at(value) * (bottom - top)];
  const plot = svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${names[1]} against ${names[0]}` },
    across.ticks.flatMap(tick => [svg("path", { class: "rule", d: `M${x(tick)} ${top}V${bottom}` }), svg("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, across.label(tick))]),
    up.ticks.flatMap(tick => [svg("path", { class: "rule", d: `M${left} ${y(tick)}H${right}` }), svg("text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, up.label(tick))]),
    svg("text", { x: (left + right) / 2, y: height - 6, "text-anchor": "middle" }, names[0]),
    svg("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, names[1]),
  );
  return { plot, x, y, left, right };
}

function showComparison(holder, { step, keys, observed, unit, interval, pairs, scores, errors }, levels) {
  const keysOf = (row, first) => row.slice(first, first + keys.length);
  const combinations = distinct(pairs.rows.map(row => JSON.stringify(keysOf(row, 1)))).map(text => JSON.parse(text));
  const [methods, lists, figure, side] = [pairs.header.slice(keys.length + 2), html("span"), html("div"), html("div")];
  const sizes = pairs.rows.map(row => row[keys.length + 1]).filter(size => size > 0).sort((a, b) => a - b);
  const isSkewed = sizes.at(-1) > 30 * sizes[sizes.length >> 1];
  let [combination, method, axisOf] = [0, 0, isSkewed ? skewedAxis : evenAxis];

  function draw() {
    const isOwn = first => row => keysOf(row, first).every((value, k) => value === combinations[combination][k]);
    const rows = pairs.rows.filter(isOwn(1));
    const axis = axisOf(rows.flatMap(row => row.slice(keys.length + 1)));
    const { plot, x, y } = plotFrame(460, 440, axis, axis, [withUnit("observed", unit), withUnit(methods[method], unit)]);
    const [low, high, isCrowded] = [axis.ticks[0], axis.ticks.at(-1), rows.length > 1000];
    plot.append(svg("path", { class: "diagonal", d: `M${x(low)} ${y(low)}L${x(high)} ${y(high)}` }));
    for (const row of rows) {
      const [seen, made] = [row[keys.length + 1], row[keys.length + 2 + method]];
      if (made == null) continue;
      const about = svg("title", {}, `${row[0]}: observed ${format(seen)}, ${methods[method]} ${format(made)}`);
      plot.append(svg("circle", { class: "dot", cx: x(seen), cy: y(made), r: isCrowded ? 2 : 3.5, "fill-opacity": isCrowded ? 0.25 : 0.55 }, about));
    }
    figure.replaceChildren(plot);

    const own = scores.rows.filter(isOwn(0)).map(row => row.slice(keys.length));
    const header = scores.header.slice(keys.length);

    // The intervals' scores come last, and would be out of sight in the same table.
    const split = interval ? header.lastIndexOf("coverage") : header.length;
    side.replaceChildren(
      html("h3", {}, `${step}, against ${observed}`),
      html("p", { class: "hint" }, `Each dot is a zone; on the dashed line, the two figures agree.${own[0]?.[1] > rows.length ? ` ${format(rows.length, 9)} of the zones are drawn.` : ""}`),
      html("p"),
      sortableTable(header.slice(0, split), own.map(row => row.slice(0, split)), row => row[0] === methods[method], 4),
      html("p", { class: "hint" }, "r2 is the squared correlation, and 1 is best. rmse and mae are typical errors in the figures' unit, and wpape is an error in per cent: lower is better. dig is the information gained, in per cent." + (methods.length > 1 ? " The other rows are baselines, which share out the same totals by a simple rule; a useful estimate beats them." : "")),
      ...(interval ? intervalScores(interval, header.slice(split), own.slice(0, 1).map(row => row.slice(split))) : []),
    );
    showErrors?.(combinations[combination], method);
  }

  const scale = chooser("axes", ["logarithmic", "even"], isSkewed ? 0 : 1, index => ((axisOf = [skewedAxis, evenAxis][index]), draw()));
  const which = methods.length > 1 ? chooser("method", methods, 0, index => ((method = index), draw())) : null;
  holder.append(html("div", { class: "controls" }, lists, which, scale), html("div", { class: "beside halves" }, figure, side));
  const showErrors = errors && errorMap(holder, errors, levels.find(level => level.name === errors.level), methods, unit);
  keyChoosers(lists, keys, combinations, index => ((combination = index), draw()));
}

function showSeries(holder, series) {
  const { time, crop, others } = series;
  const points = [...series.surveyed.map(point => ({ ...point, isSurvey: true })), ...series.estimated];
  const [times, crops] = [distinct(points.map(point => point.keys[time])).sort(byName), distinct(series.estimated.map(point => point.keys[crop]))];
  const scenarios = distinct(series.estimated.map(point => JSON.stringify(others.map(key => point.keys[key])))).map(text => JSON.parse(text));
  const stroke = index => ({ stroke: LINE_COLOURS[index % LINE_COLOURS.length], "stroke-width": 2, "stroke-dasharray": LINE_DASHES[Math.floor(index / LINE_COLOURS.length) % LINE_DASHES.length], fill: "none" });
  const [lists, figure] = [html("span"), html("div")];
  let [zone, scenario] = [0, 0];

  function draw() {
    const own = points.filter(point => point.values[zone] != null && others.every((key, k) => (point.keys[key] ?? scenarios[scenario][k]) === scenarios[scenario][k]));
    const width = Math.max(320, figure.clientWidth);
    const every = Math.ceil(times.length / (width / 70));
    const years = { at: value => times.indexOf(value) / Math.max(1, times.length - 1), ticks: times.filter((_, index) => index % every === 0), label: String };
    const { plot, x, y } = plotFrame(width, 360, years, evenAxis(own.map(point => point.values[zone])), [time, withUnit(series.step, series.unit)]);
    crops.forEach((name, index) => {
      const line = own.filter(point => point.keys[crop].toLowerCase() === name.toLowerCase());
      const estimates = line.filter(point => !point.isSurvey).sort((a, b) => byName(a.keys[time], b.keys[time]));
      const place = point => [x(point.keys[time]), y(point.values[zone])];
      plot.append(svg("polyline", { ...stroke(index), points: estimates.map(place).join(" ") }));
      for (const point of line) {
        const [cx, cy] = place(point);
        const look = point.isSurvey ? { r: 3.5, fill: "#fff", stroke: stroke(index).stroke, "stroke-width": 1.5 } : { r: 2.5, fill: stroke(index).stroke };
        plot.append(svg("circle", { cx, cy, ...look }, svg("title", {}, `${name}, ${point.keys[time]}: ${format(point.values[zone])} ${point.isSurvey ? "surveyed" : "estimated"}`)));
      }
    });
    figure.replaceChildren(plot);
  }

  const legend = crops.map((name, index) => html("li", {}, svg("svg", { viewBox: "0 0 26 10" }, svg("path", { ...stroke(index), "stroke-width": 3, d: "M0 5H26" })), name));
  const rest = series.zoneCount > series.zones.length ? ` This report holds ${series.zones.length} of the ${series.zoneCount} zones one by one.` : "";
  holder.append(
    html("div", { class: "controls" }, chooser("zone", ["all together", ...series.zones], 0, index => ((zone = index), draw())), lists),
    html("div", { class: "beside" }, figure, html("aside", {}, html("h3", {}, series.step), html("ul", { class: "legend" }, legend))),
    html("p", { class: "hint" }, `Lines are estimates, and open circles are surveys.${rest}`),
  );
  keyChoosers(lists, others, scenarios, index => ((scenario = index), draw()));
}
