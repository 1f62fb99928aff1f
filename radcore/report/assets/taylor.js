// Taylor's (2001) diagram, with standard deviations divided by the observed one.
"use strict";

const TAYLOR_SIZE = 520;
const CORRELATIONS = [0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

/** The angle is the arccosine of r, so the distance from (1, 0) is the centred RMS error. */
const taylorPoint = (r, ratio) => [ratio * r, ratio * Math.sqrt(1 - r * r)];

/** The whole diagram, and a closer look. `methods` are styles that have their stations' `rows`. */
function taylorDiagrams(methods) {
  const clouds = methods.map((style) => {
    const rows = style.rows.map(({ r, sd_estimate, sd_observed }) => ({
      r,
      ratio: sd_estimate / sd_observed,
    }));
    const usable = rows.filter(({ r, ratio }) => Number.isFinite(r + ratio));
    const middle = taylorPoint(median(usable, "r"), median(usable, "ratio"));
    return { style, middle, points: usable.map(({ r, ratio }) => taylorPoint(r, ratio)) };
  });
  const points = clouds.flatMap((cloud) => cloud.points);
  const middles = clouds.map((cloud) => cloud.middle);
  const bounds = (axis) => {
    const values = points.map((place) => place[axis]);
    return extent([
      middles.map((place) => place[axis]),
      [0.05, 0.95].map((q) => quantile(values, q)),
    ]);
  };
  const [across, up] = [bounds(0), bounds(1)];
  const side = 1.2 * Math.max(across[1] - across[0], up[1] - up[0], 0.05);
  const close = { left: mean(across) - side / 2, low: Math.max(mean(up) - side / 2, 0), side };
  return pair(wholeTaylor(clouds, close), closeTaylor(clouds, close));
}

function taylorAxes(title, { left, low, side }, ticks, labels) {
  const across = { domain: [left, left + side], ticks: [], label: labels[0] };
  const up = { domain: [low, low + side], ticks: [], label: labels[1] };
  const chart = plot(title, TAYLOR_SIZE + 72, TAYLOR_SIZE + 47, across, up);
  const below = ticks.map(([value, text]) => label(text, chart.x(value), chart.bottom + 16));
  chart.node.append(...below);
  return chart;
}

/** A circle about a point of the horizontal axis, and a line from the origin. */
function taylorArc({ x, y }, centre, radius, dashed) {
  const style = { colour: dashed ? "#c9b98f" : "#c3ccd5", dashed };
  return stroke(
    disc(x(centre), y(0), x(radius) - x(0)),
    style,
    radius === 1 && !dashed ? 1.8 : 0.8,
  );
}

function taylorRay({ x, y }, r, length) {
  const [across, up] = taylorPoint(r, length);
  return stroke(`M${point(x(0), y(0))}L${point(x(across), y(up))}`, { colour: "#c3ccd5" }, 0.8);
}

function taylorMarks({ x, y }, clouds, radius) {
  return clouds.map(({ style, points }) => {
    const d = points.map(([across, up]) => disc(x(across), y(up), radius)).join("");
    return svg("path", { d, fill: style.colour, opacity: 0.45, "data-style": style.label });
  });
}

function wholeTaylor(clouds, close) {
  const rim = 1.25;
  const ticks = [0, 0.25, 0.5, 0.75, 1, rim].map((ratio) => [ratio, number(ratio, 2)]);
  const title = "Standard deviation, estimated over observed";
  const chart = taylorAxes("Taylor diagram", { left: 0, low: 0, side: 1.36 }, ticks, [title]);
  const { x, y } = chart;
  const at = (r, ratio, text, more) =>
    label(text, x(taylorPoint(r, ratio)[0]), y(taylorPoint(r, ratio)[1]) + 4, more);
  const size = x(close.side) - x(0);
  show(
    chart.area,
    ticks.slice(1).map(([ratio]) => taylorArc(chart, 0, ratio)),
    [0.25, 0.5].map((error) => [
      taylorArc(chart, 1, error, true),
      label(`${error}`, x(1 - 0.8 * error) - 16, y(0.6 * error)),
    ]),
    CORRELATIONS.map((r) => [taylorRay(chart, r, rim), at(r, rim + 0.05, `${r}`)]),
    at(0.7, rim + 0.17, "Correlation"),
    taylorMarks(chart, clouds, 1.5),
    svg("rect", {
      class: "frame",
      x: x(close.left),
      y: y(close.low) - size,
      width: size,
      height: size,
    }),
  );
  chart.node.append(
    patch(disc(x(1), y(0), 5), { colour: COLOURS.black }),
    label("observed", x(1), y(0) - 10),
  );
  return chart.node;
}

function closeTaylor(clouds, close) {
  const { left, low, side } = close;
  const step = roundStep(side, 5);
  // Each circle of equal deviation is labelled where it meets the lower edge.
  const ratios = ticksEvery(
    [Math.hypot(Math.max(left, 0), low), Math.hypot(left + side, low)],
    step,
  );
  const ticks = ratios.map(([ratio, text]) => [Math.sqrt(ratio ** 2 - low ** 2), text]);
  const titles = ["The box enlarged: standard deviation, estimated over observed"];
  const chart = taylorAxes("Taylor diagram, enlarged", close, ticks, titles);
  const { x, y } = chart;
  const correlationAt = (up) => left / Math.hypot(left, up);
  const reach = left > 0 ? [correlationAt(low + side), correlationAt(low)] : [0, 1];
  const rays = ticksEvery(reach, roundStep(reach[1] - reach[0], 5));
  const errors = ticksEvery([Math.max(low, step), low + 2 * side], step);
  show(
    chart.area,
    ratios.map(([ratio]) => taylorArc(chart, 0, ratio)),
    errors.map(([error, text]) => [
      taylorArc(chart, 1, error, true),
      label(text, x(1) + 14, y(error) - 4),
    ]),
    rays.map(([r]) => taylorRay(chart, r, 2 + side)),
    taylorMarks(chart, clouds, 2.2),
    clouds.map(({ style, middle }) =>
      svg("path", {
        d: disc(x(middle[0]), y(middle[1]), 7),
        fill: style.colour,
        stroke: COLOURS.black,
        "stroke-width": 1.5,
      }),
    ),
    clouds.map(({ style, middle }) =>
      label(style.label, x(middle[0]) + 11, y(middle[1]) + 4, {
        class: "state",
        "text-anchor": "start",
      }),
    ),
  );
  chart.node.append(
    ...rays.map(([r, text]) =>
      label(text, chart.left - 6, y((left * Math.sqrt(1 - r * r)) / r) + 4, {
        "text-anchor": "end",
      }),
    ),
    label("Correlation", -(chart.top + chart.bottom) / 2, 12, { transform: "rotate(-90)" }),
  );
  return chart.node;
}
