async function unpack(text, count) {
  const packed = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
  const reader = new ReadableStream({ start: queue => (queue.enqueue(packed), queue.close()) }).pipeThrough(new DecompressionStream("deflate")).getReader();
  const bits = new Uint32Array(count);
  let [pixel, shift] = [0, 24];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    for (const byte of chunk.value) {
      bits[pixel] |= byte << shift;
      if (++pixel === count) [pixel, shift] = [0, shift - 8];
    }
  }
  return new Float32Array(bits.buffer);
}

function paint(values, cols, rows, scale) {
  const canvas = html("canvas", { width: cols, height: rows });
  const image = new ImageData(cols, rows);
  const colours = scale.classes.map(own => [1, 3, 5].map(at => parseInt(own.colour.slice(at, at + 2), 16)).concat(255));
  values.forEach((value, pixel) => {
    if (Number.isNaN(value)) return;
    const index = scale.classes.findIndex(own => (scale.isCategory ? value === own.upTo : value <= own.upTo));
    image.data.set(colours.at(index), 4 * pixel);
  });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// Positions are in cells. Degrees of longitude are narrowed, so that a country keeps its shape.
function frameOf({ grid, extent }) {
  const latitude = grid.north - (extent.row + extent.rows / 2) * grid.cellHeight;
  const narrowing = grid.isGeographic && extent.cols * grid.cellWidth < 180 ? Math.max(0.3, Math.cos((latitude * Math.PI) / 180)) : 1;
  const aspect = (grid.cellWidth / grid.cellHeight) * narrowing;
  return { at: (col, row) => [-row, col * aspect], cell: ({ lat, lng }) => [lng / aspect, -lat] };
}

function describePlace(grid, col, row) {
  const [x, y] = [grid.west + col * grid.cellWidth, grid.north - row * grid.cellHeight];
  const degrees = (value, sides) => `${Math.abs(value).toFixed(grid.cellWidth < 0.01 ? 4 : 2)}° ${sides[+(value < 0)]}`;
  return grid.isGeographic ? `${degrees(y, "NS")}, ${degrees(x, "EW")}` : `x ${format(x, 7)}, y ${format(y, 7)}`;
}

function ringsOf(level, frame) {
  function ring(changes) {
    const points = [];
    for (let [at, col, row] = [0, 0, 0]; at < changes.length; at += 2) points.push(frame.at((col += changes[at]) * level.step, (row += changes[at + 1]) * level.step));
    return points;
  }
  return level.rings.map(rings => rings.map(ring));
}

function drawOutlines(level, frame) {
  const style = { color: "#6b625a", weight: level.labels.length > 500 ? 0.35 : 1, opacity: 1, fill: false, interactive: false };
  const zones = ringsOf(level, frame);
  return { lines: L.layerGroup(zones.filter(rings => rings.length).map(rings => L.polygon(rings, style))), labelAt: point => level.labels[zones.findIndex(rings => holds(rings, point))] };
}

function holds(rings, [y, x]) {
  let isInside = false;
  for (const ring of rings) {
    ring.forEach(([y1, x1], index) => {
      const [y0, x0] = ring.at(index - 1);
      if (y1 > y !== y0 > y && x < x1 + ((x0 - x1) * (y - y1)) / (y0 - y1)) isInside = !isInside;
    });
  }
  return isInside;
}

// Values that are large and alike differ only in their later digits.
function digitsFor({ figures: [least, , most] }) {
  return most > least ? Math.min(9, 4 + Math.floor(Math.log10(Math.max(-least, most, most - least) / (most - least)))) : 4;
}

const swatch = (colour, label) => html("li", {}, html("i", { style: `background: ${colour}` }), label);

function legendOf(layer, picture, scale) {
  const [least, mean, most, sum] = picture.figures;

  // A sum of cells' bounds is not a bound of the sum.
  const figures = [["Sum", layer.isAmount && !layer.interval ? sum : null], ["Mean", mean], ["Least", least], ["Largest", most]].filter(([, value]) => value != null && !scale.isCategory);
  return [
    html("h3", {}, [layer.name, ...picture.keys].join(" · ")),
    html("p", { class: "hint" }, [layer.unit, layer.isAmount ? "per cell" : null].filter(Boolean).join(" ")),
    html("ul", { class: "legend" }, mean == null ? [] : [...scale.classes].reverse().map(own => swatch(own.colour, own.label)), swatch("#fff", "no data")),
    html("dl", {}, figures.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, format(value, digitsFor(picture)))])),
  ];
}

function showMaps(layers, levels) {
  const [keys, legend, hint, readout] = [html("span"), html("div", { id: "legend" }), html("p", { class: "hint" }), html("div", { id: "readout", class: "readout" })];
  const [canvasHolder, keepsScale] = [html("div", { id: "map", class: "map" }), html("input", { type: "checkbox", name: "keep" })];
  let [level, layer, frame, shown, scale, overlay, outlines, latest] = [levels.find(own => own.name === layers[0].level) ?? levels[0]];

  const lists = [chooser("result", layers.map(own => own.name), 0, index => showLayer(layers[index])), keys];
  if (levels.length) {
    lists.push(chooser("outlines", [...levels.map(own => own.name), "none"], levels.indexOf(level), index => {
      level = levels[index];
      showOutlines();
    }));
  }
  const side = html("aside", {}, legend, html("p", { class: "hint" }, html("label", { class: "tick" }, keepsScale, "Keep these colours, to compare")));
  section("maps", "Maps").append(html("div", { class: "controls" }, lists), html("div", { class: "beside" }, canvasHolder, side), hint);

  const map = L.map(canvasHolder, { crs: L.CRS.Simple, minZoom: -20, zoomSnap: 0, preferCanvas: true, attributionControl: false, scrollWheelZoom: false });
  map.createPane("cells").style.zIndex = 300;
  map.addControl(Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => readout }));

  // The wheel scrolls the page until the map is clicked.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  map.on("mousemove click", event => tell(frame.cell(event.latlng))).on("mouseout", () => tell());
  keepsScale.addEventListener("change", () => show(shown.picture));

  function tell([col, row] = []) {
    if (col == null || !shown) return readout.replaceChildren("Point at the map for a value");
    const { picture, values, cols, rows } = shown;
    const [across, down] = [col - layer.extent.col, row - layer.extent.row].map(cells => Math.floor(cells / picture.factor));
    const value = across >= 0 && across < cols && down >= 0 && down < rows ? values[down * cols + across] : NaN;
    const isRough = value && (picture.digits < 4 || picture.factor > 1 || (picture.digits === 4 && Math.abs(value) >= 1e4));
    const digits = picture.digits > 4 ? Math.max(digitsFor(picture), 7) : picture.digits;
    const text = Number.isNaN(value) ? "no data" : `${isRough ? "about " : ""}${format(+value.toPrecision(digits), digits)} ${layer.unit ?? ""}`;
    readout.replaceChildren(html("strong", {}, text), html("span", {}, outlines?.labelAt(frame.at(col, row))), html("span", {}, describePlace(layer.grid, col, row)));
  }

  function showOutlines() {
    outlines?.lines.remove();
    outlines = level && layer.hasOutlines ? drawOutlines(level, frame) : null;
    outlines?.lines.addTo(map);
  }

  function showLayer(next) {
    const moves = JSON.stringify([layer?.grid, layer?.extent]) !== JSON.stringify([next.grid, next.extent]);
    keepsScale.checked &&= layer.unit === next.unit;
    [layer, frame, shown] = [next, frameOf(next), null];
    lists[2]?.lastChild.toggleAttribute("disabled", !layer.hasOutlines);
    if (moves) {
      const { col, row, cols, rows } = layer.extent;
      map.setMinZoom(-20).fitBounds([frame.at(col, row), frame.at(col + cols, row + rows)], { padding: [12, 12], animate: false });
      map.setMinZoom(map.getZoom() - 1).setMaxZoom(Math.max(6, map.getZoom() + 2));
      showOutlines();
    }

    // With nothing chosen yet, the largest crop says most.
    const largest = layer.maps.reduce((best, picture) => ((picture.figures[3] ?? 0) > (best.figures[3] ?? 0) ? picture : best));
    layer.keys.forEach((key, k) => wanted.has(key) || wanted.set(key, largest.keys[k]));
    keyChoosers(keys, layer.keys, layer.maps.map(picture => picture.keys), index => show(layer.maps[index]));
  }

  async function show(picture) {
    const { col, row } = layer.extent;
    const [cols, rows] = [layer.extent.cols, layer.extent.rows].map(cells => Math.ceil(cells / picture.factor));
    const values = await unpack((latest = picture).pixels, cols * rows);
    if (latest !== picture) return;

    shown = { picture, values, cols, rows, scale: (scale = keepsScale.checked && scale ? scale : picture.scale) };
    const bounds = [frame.at(col, row), frame.at(col + cols * picture.factor, row + rows * picture.factor)];
    overlay?.remove();
    overlay = L.svgOverlay(paint(values, cols, rows, shown.scale), bounds, { pane: "cells", className: "cells" }).addTo(map);
    legend.replaceChildren(...legendOf(layer, picture, shown.scale));
    hint.textContent = [
      layer.interval ? explainBounds(layer.interval) : "",
      picture.factor > 1 ? `To keep this file small, each pixel ${picture.scale.isCategory ? "is one" : "shows the mean"} of ${picture.factor} × ${picture.factor} cells. The run's files have every cell.` : "",
      layer.count > layer.maps.length ? `This report holds ${layer.maps.length} of the result's ${layer.count} maps.` : "",
    ].join(" ");
    tell();
  }

  showLayer(layers[0]);
}
