// Names come from users' files, so they only ever enter the page as text nodes and attribute values.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) if (child != null) node.append(child);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const distinct = values => [...new Set(values)];
const byName = new Intl.Collator("en", { numeric: true }).compare;
const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);

const formats = [];
function format(value, digits = 4) {
  if (value == null || Number.isNaN(value)) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(1);

  // Whole digits are never rounded to zeros that look exact.
  if (digits > 2) digits = Math.max(digits, Math.ceil(Math.log10(size + 1)));
  formats[digits] ??= new Intl.NumberFormat("en", { maximumSignificantDigits: digits });
  return formats[digits].format(value);
}

// Key values that were chosen in one place carry over to the others.
const wanted = new Map();

function section(id, name) {
  const node = document.getElementById(id);
  node.hidden = false;
  document.querySelector("nav").append(html("a", { href: `#${id}` }, name));
  return node;
}

// A labelled list, which tells the index that was chosen.
function chooser(label, options, chosen, onChange) {
  const list = html("select", { name: label }, options.map(option => html("option", {}, option)));
  list.selectedIndex = Math.max(0, chosen);
  list.addEventListener("change", () => onChange(list.selectedIndex));
  return html("label", {}, label, list);
}

// A list for each key. Not every combination need exist, so a choice leads to the nearest one that does.
function keyChoosers(holder, keys, combinations, onChoice) {
  const lists = keys.map((key, k) => {
    const values = distinct(combinations.map(combination => combination[k]));
    const label = chooser(key, values, 0, index => {
      wanted.set(key, values[index]);
      settle(k);
    });
    return { values, label };
  });
  function settle(changed) {
    const fit = combination => keys.reduce((sum, key, k) => sum + (combination[k] === wanted.get(key) ? (k === changed ? keys.length : 1) : 0), 0);
    const best = combinations.reduce((found, combination, index) => (fit(combination) > fit(combinations[found]) ? index : found), 0);
    lists.forEach(({ values, label }, k) => (label.lastChild.selectedIndex = values.indexOf(combinations[best][k])));
    onChoice(best);
  }
  holder.replaceChildren(...lists.map(list => list.label));
  settle(-1);
}
