// Building the page. Text only ever becomes text nodes, so no name can turn into markup.
"use strict";

/** What data/network.js holds. It is loaded before any page is drawn. */
let network;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(node.style, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  return show(node, children);
}

/** Replace a node's content. Children may be nested in arrays; false and absent ones are skipped. */
function show(node, ...children) {
  const kept = children.flat(Infinity).filter((child) => child !== false && child != null);
  node.replaceChildren(...kept);
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const note = (...text) => html("p", { class: "note" }, text);
const empty = (text) => html("p", { class: "empty" }, text);
const controls = (...parts) => html("div", { class: "controls" }, parts);
const button = (label, onclick, title) => html("button", { onclick, title }, label);
const buttons = (...parts) => html("span", { class: "buttons" }, parts);
const card = (id, title, ...content) => html("section", { id }, html("h2", {}, title), content);
const pair = (...halves) =>
  html(
    "div",
    { class: "pair" },
    halves.map((h) => html("div", {}, h)),
  );
const titled = (title, ...content) => [html("h3", {}, title), content];

function factList(facts) {
  const items = Object.entries(facts).filter(([, value]) => value);
  const item = ([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value));
  return html("dl", { class: "facts" }, items.map(item));
}

/**
 * Menus above a part of the page that is drawn again whenever one changes.
 * `menus` maps each label to its [value, text] options; `draw` gets the chosen values in order.
 */
async function withMenus(menus, draw) {
  const body = html("div");
  const lists = Object.values(menus);
  const selects = lists.map((options) =>
    html(
      "select",
      { onchange: redraw },
      options.map(([, text]) => html("option", {}, text)),
    ),
  );
  let turns = 0;
  async function redraw() {
    const turn = ++turns;
    const chosen = selects.map((select, i) => lists[i][select.selectedIndex][0]);
    const content = await orMessage(() => draw(...chosen));
    if (turn === turns) show(body, content);
  }
  await redraw();
  const labels = Object.keys(menus).map((label, i) => html("label", {}, `${label} `, selects[i]));
  return [controls(labels), body];
}

async function orMessage(draw) {
  try {
    return await draw();
  } catch (error) {
    console.error(error);
    return empty(`This cannot be shown: ${error.message}`);
  }
}

/**
 * A table that sorts by any column. A column has a `title` and the `value` of a row; numbers have
 * `digits`. `cell` may give other content, and `shade` a background.
 */
function table(columns, rows) {
  const align = (column) => ("digits" in column ? "number" : undefined);
  function cell(column, row) {
    const value = column.value(row);
    const text = align(column) ? number(value, column.digits) : value;
    const style = { background: column.shade?.(value, row) };
    return html("td", { class: align(column), style }, column.cell?.(row) ?? text);
  }
  const lines = rows.map((row) => [
    row,
    html(
      "tr",
      {},
      columns.map((c) => cell(c, row)),
    ),
  ]);
  const body = html(
    "tbody",
    {},
    lines.map(([, line]) => line),
  );

  function sort(column, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    lines.sort(([a], [b]) => compare(column.value(a), column.value(b), sign));
    show(
      body,
      lines.map(([, line]) => line),
    );
  }
  const headings = columns.map((column) => {
    const heading = html("th", { class: align(column) });
    return show(
      heading,
      button(column.title, () => sort(column, heading), column.meaning),
    );
  });
  const head = html("thead", {}, html("tr", {}, headings));
  return html("div", { class: "scroll" }, html("table", {}, head, body));
}

/** Missing numbers come last in either direction. */
function compare(a, b, sign = 1) {
  if (typeof a === "string") return sign * a.localeCompare(b, "en", { numeric: true });
  return Number.isFinite(b) - Number.isFinite(a) || sign * (a - b) || 0;
}

const numberFormats = [];

function number(value, digits = 0) {
  if (!Number.isFinite(value)) return "–";
  numberFormats[digits] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: "negative",
  });
  // A comma between thousands would read as a decimal mark in Brazil.
  const separator = Math.abs(value) < 1e4 ? "" : "\u202f";
  return numberFormats[digits].format(value).replaceAll(",", separator).replace("-", "−");
}

const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const words = (name) => name.replaceAll("_", " ");
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const latitudeText = (degrees, digits) => bearing(degrees, digits, "S", "N");
const longitudeText = (degrees, digits) => bearing(degrees, digits, "W", "E");

function bearing(degrees, digits, negative, positive) {
  return `${number(Math.abs(degrees), digits)}°${degrees ? (degrees < 0 ? negative : positive) : ""}`;
}

const UNITS = { degC: "°C", "m s-1": "m/s", "W m-2": "W/m²", degree: "°", 1: "" };
const unitText = (units) => UNITS[units] ?? units;
const unitOf = (name) => unitText(network.variables[name]?.units ?? "");
const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);

function variableName(name) {
  const longName = network.variables[name]?.long_name ?? words(name);
  return capital(longName.replace(" at wind_height", ""));
}

const variableOptions = (names) => names.map((name) => [name, variableName(name)]);
const stationAddress = (station) => `#station=${encodeURIComponent(station.code)}`;
const stationLink = (station) => html("a", { href: stationAddress(station) }, station.code);
const STATION_COLUMNS = [
  { title: "Code", value: (station) => station.code, cell: stationLink },
  { title: "Name", value: (station) => station.name },
  { title: "State", value: (station) => station.state },
];
