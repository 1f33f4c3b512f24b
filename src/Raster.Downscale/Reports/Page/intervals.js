const percent = share => `${format(100 * share)}%`;

function explainBounds({ of, probability, isWidth }) {
  const interval = `each cell's ${percent(probability)} interval for ${of}`;
  const what = isWidth ? `The width of ${interval}: high less low. The wider it is, the less sure the cell's value.` : `One end of ${interval}.`;
  const meaning = `The true value is meant to lie between low and high in ${percent(probability)} of cases.`;
  return `${what} ${meaning} Bounds and widths do not add up over cells: for a zone's interval, aggregate ${of}.`;
}

function intervalScores(probability, header, rows) {
  const meaning = [
    `coverage is the share of zones whose observed figure lies within its ${percent(probability)} interval, and should be near ${format(probability)}.`,
    "width is the mean of high less low, in the figures' unit.",
    `interval_score adds to the width ${format(2 / (1 - probability), 3)} times the mean distance by which figures fall outside: lower is better.`,
  ].join(" ");
  const table = sortableTable(["interval", ...header], rows.map(row => [percent(probability), ...row]), () => false, 4);
  return [html("p"), table, html("p", { class: "hint" }, meaning)];
}
