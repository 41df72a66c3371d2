// Shows one page of a campaign's tasks at a time, so that their number hardly matters.
"use strict";

const PAGE_ROWS = 50;
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);

function decodeDoubles(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

// A frequency needs more digits than anything else.
function numberColumn([name, base64]) {
  const values = decodeDoubles(base64);
  const digits = /^(inj_)?F0/.test(name) ? 13 : 6;
  const show = (row) => {
    const value = values[row];
    if (Number.isNaN(value)) return "";
    if (Number.isSafeInteger(value)) return String(value);
    return Math.abs(value) >= 1e4 && Math.abs(value) < 1e12 ? value.toFixed(2) : value.toPrecision(digits);
  };
  return { name, show, keys: () => values };
}

// Texts are sorted by their places in this order, in which task-2 comes before task-10.
function textColumn(name, texts, index) {
  const place = (row) => (index ? index[row] : row);
  const keys = () => {
    const padded = texts.map((text) => text.replace(/\d+/g, (digits) => digits.padStart(12, "0")));
    const order = Array.from(texts.keys()).sort((a, b) => (padded[a] > padded[b]) - (padded[b] > padded[a]));
    const ranks = new Float64Array(texts.length);
    order.forEach((text, rank) => (ranks[text] = rank));
    return Float64Array.from(data.ids, (_, row) => ranks[place(row)]);
  };
  return { name, show: (row) => texts[place(row)], keys };
}

const textColumns = [
  textColumn("id", data.ids),
  textColumn("status", data.status.texts, data.status.index),
  textColumn("message", data.message.texts, data.message.index),
];
const columns = [textColumns[0], textColumns[1], ...data.columns.map(numberColumn), textColumns[2]];

const order = Uint32Array.from(data.ids.keys());
let shown = order;
let first = 0;

const header = element("tasks").createTHead().insertRow();
const body = element("tasks").createTBody();

function draw() {
  body.replaceChildren();
  for (const row of shown.subarray(first, first + PAGE_ROWS)) {
    const line = body.insertRow();
    for (const column of columns) line.insertCell().textContent = column.show(row);
  }
  const last = Math.min(first + PAGE_ROWS, shown.length);
  const [from, to, all] = [Math.min(first + 1, last), last, shown.length].map((n) => n.toLocaleString("en"));
  element("place").textContent = `${from} to ${to} of ${all}`;
  element("previous").disabled = first === 0;
  element("next").disabled = last === shown.length;
}

function filter() {
  const wanted = element("filter").value.toLowerCase();
  const matches = (row) => textColumns.some((column) => column.show(row).toLowerCase().includes(wanted));
  shown = wanted ? order.filter(matches) : order;
  first = 0;
  draw();
}

// Empty cells go last, in either direction.
function sort(column, cell) {
  const descending = cell.getAttribute("aria-sort") !== "descending";
  for (const other of header.cells) other.removeAttribute("aria-sort");
  cell.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const keys = column.keys().map((key) => (Number.isNaN(key) ? Infinity : descending ? -key : key));
  order.sort((a, b) => keys[a] - keys[b] || a - b);
  filter();
}

for (const column of columns) {
  const cell = header.appendChild(document.createElement("th"));
  const button = cell.appendChild(document.createElement("button"));
  // A long name may wrap after an underscore, so that more columns fit.
  const pieces = column.name.split(/(?<=_)/);
  button.append(...pieces.flatMap((piece) => [document.createElement("wbr"), piece]).slice(1));
  button.onclick = () => sort(column, cell);
}
element("filter").oninput = filter;
for (const [id, step] of [["previous", -PAGE_ROWS], ["next", PAGE_ROWS]]) {
  element(id).onclick = () => {
    first += step;
    draw();
  };
}
draw();
