const MOST_ROWS_DRAWN = 500;

function sortableTable(header, rows, isChosen = () => false, digits = 6) {
  const isNumber = header.map((_, column) => rows.some(row => typeof row[column] === "number"));
  const kind = column => (isNumber[column] ? { class: "number" } : {});
  const body = html("tbody");
  const heads = header.map((name, column) => html("th", kind(column), html("button", { type: "button" }, name)));
  function draw(sorted) {
    const line = row => html("tr", isChosen(row) ? { class: "chosen" } : {}, row.map((cell, column) => html("td", kind(column), isNumber[column] ? format(cell, digits) : cell)));
    body.replaceChildren(...sorted.slice(0, MOST_ROWS_DRAWN).map(line));
  }

  heads.forEach((head, column) =>
    head.addEventListener("click", () => {
      const before = head.getAttribute("aria-sort");
      const sign = (before ? before === "ascending" : isNumber[column]) ? -1 : 1;
      const compare = isNumber[column] ? (a, b) => a - b : byName;
      heads.forEach(other => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      draw([...rows].sort((a, b) => (a[column] == null) - (b[column] == null) || sign * compare(a[column], b[column])));
    }),
  );
  draw(rows);
  return html("div", { class: "scrolls" }, html("table", {}, html("thead", {}, html("tr", {}, heads)), body));
}

function showTables(tables) {
  const [holder, search] = [html("div"), html("input", { type: "search", name: "find" })];
  let table = tables[0];
  function draw() {
    const sought = search.value.toLowerCase();
    const rows = table.rows.filter(row => !sought || row.some(cell => typeof cell === "string" && cell.toLowerCase().includes(sought)));
    const hints = [
      rows.length ? "Click a heading to sort." : "No row holds that text.",
      rows.length > MOST_ROWS_DRAWN ? `The first ${MOST_ROWS_DRAWN} of ${format(rows.length, 9)} rows are shown.` : "",
      table.count > table.rows.length ? `This report holds ${format(table.rows.length, 9)} of the ${format(table.count, 9)} rows in the run's files.` : "",
    ];
    holder.replaceChildren(sortableTable(table.header, rows), html("p", { class: "hint" }, hints.join(" ")));
  }

  const pick = chooser("table", tables.map(own => own.name), 0, index => {
    table = tables[index];
    draw();
  });
  search.addEventListener("input", draw);
  section("tables", "Zones").append(html("div", { class: "controls" }, pick, html("label", {}, "find", search)), holder);
  draw();
}
