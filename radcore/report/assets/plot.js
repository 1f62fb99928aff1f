// Axes, colours and marks that every chart shares.
"use strict";

// Okabe and Ito's (2008) colours, which stay apart for colour-blind readers.
const COLOURS = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  purple: "#cc79a7",
  sky: "#56b4e9",
  red: "#d55e00",
  black: "#1c2733",
  grey: "#9aa7b3",
};
const PALETTE = Object.values(COLOURS);
// Ramps whose lightness only falls, so that they read without hue.
const YELLOW_TO_BLUE = [
  [253, 231, 110],
  [122, 200, 130],
  [38, 140, 150],
  [36, 58, 120],
];
const WHITE_TO_ORANGE = [
  [255, 255, 255],
  [253, 224, 170],
  [240, 160, 90],
];

/** The colour at a share from 0 to 1 along a ramp, as [red, green, blue]. */
function along(ramp, share) {
  const at = clamp(share, 0, 1) * (ramp.length - 1);
  const [from, to] = [ramp[Math.floor(at)], ramp[Math.ceil(at)]];
  return from.map((part, i) => Math.round(part + (to[i] - part) * (at % 1)));
}

const rampColour = (ramp, share) => `rgb(${along(ramp, share)})`;

/** Shading for a table's cells: the higher, the darker. */
function shadeBetween(low, high) {
  const share = (value) => (value - low) / (high - low || 1);
  return (value) => (Number.isFinite(value) ? rampColour(WHITE_TO_ORANGE, share(value)) : "");
}

function scale([low, high], [from, to]) {
  const position = (value) => from + ((value - low) / (high - low)) * (to - from);
  position.invert = (at) => low + ((at - from) / (to - from)) * (high - low);
  return position;
}

function roundStep(width, count) {
  const power = 10 ** Math.floor(Math.log10(width / count));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= width / count / 1.3);
}

/** [value, text] for each multiple of `step` in the domain. */
function ticksEvery([low, high], step, text = number) {
  const digits = Math.max(-Math.floor(Math.log10(step) + 1e-9), 0);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return range(last - first + 1).map((i) => [(first + i) * step, text((first + i) * step, digits)]);
}

/** An axis that holds the values and ends on round numbers. */
function valueAxis([low, high], label, count = 5) {
  if (!(low <= high)) [low, high] = [0, 1];
  if (low === high) high += 1;
  const step = roundStep(high - low, count);
  // A pyranometer's −1 W/m² by night is not worth a whole further step.
  const above = (value) => {
    const over = value / step - Math.floor(value / step + 1e-9);
    return over < 0.1 ? value : Math.ceil(value / step) * step;
  };
  const domain = [-above(-low), above(high)];
  return { domain, ticks: ticksEvery(domain, step), label };
}

// Times are hours since 1970, and months are counted from January 1970.
const HOUR = 3600e3;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const monthStart = (month) => Date.UTC(1970, month) / HOUR;
const stamp = (hour) => new Date(hour * HOUR).toISOString().slice(0, 16).replace("T", " ");
const dateText = (hour) => stamp(hour).slice(0, 10);
const hourOf = (text) => Date.parse(text) / HOUR;

function monthOf(hour) {
  const date = new Date(hour * HOUR);
  return 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth();
}

function timeAxis(domain, count, label) {
  const wanted = (domain[1] - domain[0]) / count;
  const hours = [1, 3, 6, 12, 24, 48, 96, 168, 336].find((step) => step >= wanted);
  const months = [1, 2, 3, 6, 12, 24, 60, 120].find((step) => 731 * step >= wanted) ?? 600;
  const monthName = (hour) => MONTHS[new Date(hour * HOUR).getUTCMonth()];
  const year = (hour) => stamp(hour).slice(0, 4);
  const dayText = (h) =>
    h % 24 ? stamp(h).slice(11) : `${+stamp(h).slice(8, 10)} ${monthName(h)}`;
  const monthText = (h) => (monthOf(h) % 12 ? monthName(h) : year(h));
  const ticks = hours
    ? ticksEvery(domain, hours, dayText)
    : ticksEvery(domain.map(monthOf), months)
        .map(([month]) => [monthStart(month), monthText(monthStart(month))])
        .filter(([hour]) => hour >= domain[0]);
  return { domain, ticks, label };
}

const FULL_WIDTH = 1200;
const HALF_WIDTH = 590;

/**
 * Axes to draw in. An axis is {domain, ticks, label}. Marks go into `area`, which clips them, at
 * the positions that `x` and `y` give.
 */
function plot(title, width, height, across, up) {
  const box = plotBox(width, height, across.label);
  const { left, right, top, bottom } = box;
  const [x, y] = [scale(across.domain, [left, right]), scale(up.domain, [bottom, top])];
  const grid = [
    ...across.ticks.map(([value]) => `M${x(value)} ${top}V${bottom + 4}`),
    ...up.ticks.map(([value]) => `M${left - 4} ${y(value)}H${right}`),
  ];
  const inside = { x: left, y: top, width: right - left, height: bottom - top };
  const area = svg("svg", { ...inside, viewBox: Object.values(inside).join(" ") });
  const node = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    svg("path", { class: "grid", d: grid.join("") }),
    across.ticks.map(([value, text]) => label(text, x(value), bottom + 16)),
    up.ticks.map(([value, text]) => label(text, left - 7, y(value) + 4, { "text-anchor": "end" })),
    label(across.label, (left + right) / 2, height - 5),
    label(up.label, -(top + bottom) / 2, 12, { transform: "rotate(-90)" }),
    area,
    svg("rect", { class: "frame", ...inside }),
  );
  return { node, area, x, y, ...box };
}

function plotBox(width, height, labelled) {
  return { left: 56, right: width - 16, top: 7, bottom: height - (labelled ? 40 : 22) };
}

/** Where a pointer is, in the units of a chart of this width that fills `node`. */
function pointerAt(event, node, width) {
  const box = node.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top].map((at) => (at * width) / box.width);
}

const label = (text, x, y, more) => svg("text", { x, y, "text-anchor": "middle", ...more }, text);
const point = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** Runs of consecutive items that pass the test. */
function runs(items, test) {
  const found = [[]];
  for (const item of items) {
    if (test(item)) found.at(-1).push(item);
    else if (found.at(-1).length) found.push([]);
  }
  return found.filter((run) => run.length);
}

/** A style is {label, colour}, and may be `dashed`, a `band`, a `bar`, a `dot` or a `cross`. */
function stroke(d, style, width = 1.8) {
  const dashes = style.dashed ? "5 4" : undefined;
  const look = { stroke: style.colour, "stroke-width": width, "stroke-dasharray": dashes };
  return svg("path", { d, class: "line", "data-style": style.label, ...look });
}

function patch(d, style) {
  const look = { fill: style.colour, "fill-opacity": style.band ? 0.22 : 1 };
  return svg("path", { d, "data-style": style.label, ...look });
}

/** A line through [x, y] values, broken where one is missing. */
function line({ x, y }, values, style) {
  const parts = runs(values, ([, value]) => Number.isFinite(value));
  const path = (run) => `M${run.map(([a, b]) => point(x(a), y(b))).join("L")}h0`;
  return stroke(parts.map(path).join(""), style);
}

/** The area between the [x, low, high] values. */
function band({ x, y }, values, style) {
  const edge = (run, side) => run.map((value) => point(x(value[0]), y(value[side])));
  const path = (run) => `M${[...edge(run, 1), ...edge(run, 2).reverse()].join("L")}z`;
  const parts = runs(values, ([, low, high]) => Number.isFinite(low + high));
  return patch(parts.map(path).join(""), style);
}

const cross = (x, y) => `M${point(x - 3, y - 3)}l6 6m0 -6l-6 6`;
const disc = (x, y, r) =>
  `M${point(x - r, y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

function legend(styles) {
  function sample(style) {
    if (style.cross) return stroke(cross(11, 5), style, 1.2);
    if (style.dot) return patch(disc(11, 5, 4.5), style);
    return style.band || style.bar ? patch("M2 0h18v10H2z", style) : stroke("M1 5h20", style, 2.4);
  }
  const entry = (style) => html("span", {}, svg("svg", {}, sample(style)), style.label);
  return html("div", { class: "legend" }, styles.map(entry));
}
