// Cynthia Brewer's RdBu, from small errors to large. Unlike the other maps' purples, none of these looks grey.
const TOO_LOW = ["#d1e5f0", "#92c5de", "#4393c3", "#2166ac"];
const TOO_HIGH = ["#fddbc7", "#f4a582", "#d6604d", "#b2182b"];
const ABOUT_RIGHT = "#f7f7f7";
const NOT_SCORED = "#a6a6a6";
const NONE_OBSERVED = "#f5e663";
const PERCENT_LIMITS = [10, 25, 50, 100];

const signed = (value, digits) => (value > 0 ? "+" : value < 0 ? "−" : "") + format(Math.abs(value), digits);

// Infinite where only the observed figure is 0.
const percentError = (made, seen) => (made === seen ? 0 : (100 * (made - seen)) / Math.abs(seen));

// Four limits of the series 1, 3, 10. They hold for all methods, so that their maps can be compared.
function amountLimits(observed, methods) {
  const sizes = methods.flatMap(figures => Array.from(figures, (made, zone) => Math.abs(made - observed[zone])));

  // Where the observed figures were the totals, errors are only rounding.
  const real = sizes.filter((size, at) => size > 1e-5 * Math.abs(observed[at % observed.length])).sort((a, b) => a - b);
  const largestFigure = observed.reduce((most, seen) => Math.max(most, Math.abs(seen) || 0), 0);
  const large = real[Math.floor(0.97 * real.length)] ?? (largestFigure || 1);
  const top = Math.floor(2 * Math.log10(large));
  return [top - 3, top - 2, top - 1, top].map(step => Number(`${step % 2 ? 3 : 1}e${Math.floor(step / 2)}`));
}

function errorColour(error, limits) {
  if (Number.isNaN(error)) return NOT_SCORED;
  if (!Number.isFinite(error)) return NONE_OBSERVED;
  const passed = limits.filter(limit => Math.abs(error) > limit).length;
  return passed ? (error > 0 ? TOO_HIGH : TOO_LOW)[passed - 1] : ABOUT_RIGHT;
}

function errorLegend(limits, colours, isPercent) {
  const last = limits.length - 1;
  const range = (from, to) => `${signed(from)} to ${signed(to)}`;
  const highs = limits.map((limit, at) => [TOO_HIGH[at], at < last ? range(limit, limits[at + 1]) : `over ${signed(limit)}`]);
  const lows = limits.map((limit, at) => [TOO_LOW[at], at < last ? range(-limits[at + 1], -limit) : `below ${signed(-limit)}`]);

  // Only a negative estimate is over 100% too low.
  if (isPercent && !colours.includes(TOO_LOW[last])) lows.pop();
  const entries = [...highs.reverse(), [ABOUT_RIGHT, range(-limits[0], limits[0])], ...lows];
  if (colours.includes(NONE_OBSERVED)) entries.push([NONE_OBSERVED, "observed is 0"]);
  entries.push([NOT_SCORED, "not scored"]);
  return html("ul", { class: "legend" }, entries.map(([colour, label]) => swatch(colour, label)));
}

function describeError(made, seen, method, unit) {
  const amount = value => `${format(value)} ${unit ?? ""}`.trim();
  if (Number.isNaN(seen)) return ["not scored: no observed figure"];
  if (Number.isNaN(made)) return [`observed ${amount(seen)}`, `not scored: no figure from ${method}`];
  const share = percentError(made, seen);
  const error = `error ${signed(made - seen)} ${unit ?? ""}`.trim();
  return [`observed ${amount(seen)}`, `${method} ${amount(made)}`, Number.isFinite(share) ? `${error} (${signed(share, 3)}%)` : error];
}

// A map of a level's zones. It returns a function that colours them, by their index: labels need not differ.
function zoneMap(holder, level, place, describe) {
  const frame = frameOf(place);
  const zones = ringsOf(level, frame);
  const { col, row, cols, rows } = place.extent;
  const map = L.map(holder, { crs: L.CRS.Simple, minZoom: -20, zoomSnap: 0, preferCanvas: true, attributionControl: false, scrollWheelZoom: false });
  map.fitBounds([frame.at(col, row), frame.at(col + cols, row + rows)], { padding: [12, 12], animate: false });
  map.setMinZoom(map.getZoom() - 1).setMaxZoom(map.getZoom() + 6);

  // Dense borders are faint, or small zones would look grey.
  const style = { color: "#6b625a", weight: 0.8, opacity: zones.length > 500 ? 0.08 : 1, fillOpacity: 1, smoothFactor: 0.3, interactive: false };
  const shapes = zones.map(rings => (rings.length ? L.polygon(rings, style).addTo(map) : null));
  const readout = html("div", { class: "readout" });
  map.addControl(Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => readout }));

  function tell(zone) {
    if (zone < 0) return readout.replaceChildren("Point at a zone for its figures");
    readout.replaceChildren(html("strong", {}, level.labels[zone]), ...describe(zone).map(line => html("span", {}, line)));
  }
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  map.on("mousemove click", ({ latlng }) => tell(zones.findIndex(rings => holds(rings, [latlng.lat, latlng.lng]))));
  map.on("mouseout", () => tell(-1));

  return colours => {
    shapes.forEach((shape, zone) => shape?.setStyle({ fillColor: colours[zone] }));
    tell(-1);
  };
}

// Adds the map of a comparison's errors. It returns a function that shows those of some keys and a method.
function errorMap(holder, errors, level, methods, unit) {
  const hint = html("p", { class: "hint" });
  if (!level) {
    hint.textContent = `The errors are not mapped: the level ${errors.level} has too many zones or too much detail to be drawn in this file.`;
    holder.append(html("div", { class: "errors" }, hint));
    return null;
  }

  let isPercent = false;
  let latest = null;
  let shown = null;
  const measure = chooser("error as", ["amount", "per cent"], 0, index => {
    isPercent = index === 1;
    draw();
  });
  const [mapHolder, legend] = [html("div", { class: "map" }), html("div")];
  const figure = html("div", { class: "beside" }, mapHolder, html("aside", {}, html("div", { class: "controls" }, measure), legend));
  holder.append(html("div", { class: "errors" }, figure, hint));
  const describe = zone => (shown ? describeError(shown.figures[zone], shown.observed[zone], shown.method, unit) : []);
  const colourZones = zoneMap(mapHolder, level, errors, describe);

  function draw() {
    if (!shown) return;
    const { keys, method, figures, observed } = shown;
    const limits = isPercent ? PERCENT_LIMITS : shown.limits;
    const errorOf = (made, zone) => (isPercent ? percentError(made, observed[zone]) : made - observed[zone]);
    const colours = Array.from(figures, (made, zone) => errorColour(errorOf(made, zone), limits));
    colourZones(colours);
    legend.replaceChildren(
      html("h3", {}, [`${method} less observed`, ...keys].join(" · ")),
      html("p", { class: "hint" }, isPercent ? "per cent of the observed figure" : unit),
      errorLegend(limits, colours, isPercent),
    );

    const unseen = colours.filter((colour, zone) => colour !== NOT_SCORED && !level.rings[zone].length).length;
    hint.textContent = [
      `Errors by ${level.name}. Red zones were given too much, and blue ones too little. For one choice of keys, all methods share their colours.`,
      unseen ? `Scored zones that are too small to draw: ${format(unseen, 9)}.` : "",
    ].join(" ");
  }

  // The figure keeps its place, since a map that is taken out of the layout loses its size.
  function leaveOut() {
    shown = null;
    figure.style.visibility = "hidden";
    hint.textContent = errors.isCut
      ? "To keep this file small, it has no map of the errors for this choice."
      : "The stored results lack the figures for a map of the errors. Run again with --force.";
  }

  return async (keys, method) => {
    const own = errors.maps.find(map => map.keys.every((value, k) => value === keys[k]));
    const request = (latest = {});
    if (!own?.methods[method]) return leaveOut();

    const [observed, ...all] = await Promise.all([own.observed, ...own.methods].map(text => unpack(text, level.labels.length)));
    if (latest !== request) return;
    shown = { keys, method: methods[method], figures: all[method], observed, limits: amountLimits(observed, all) };
    figure.style.visibility = "";
    draw();
  };
}
