// Panels over one time axis that zoom together.
//
// A panel has a `title`, a `unit` and `traces`; it may have a `band`, `rejected` values and
// `limits` that its axis does not pass. A trace has `values`, `styleAt(i)` and `describe(i)`.
// `steps` gives the time axis: its `size`, and each step's `start`, `end` and `text`.
"use strict";

const PANEL_HEIGHT = 150;
const FEWEST_STEPS = 6;
const MOST_MARKERS = 200; // steps in view; with more, markers and dashes would hide the line
const REJECTED = { label: "rejected", colour: COLOURS.black, cross: true };

/** `node` holds the panels; `view(start, end)` shows other hours, and `shown()` says which. */
function timeline(panels, steps, onView) {
  const whole = [steps.start(0), steps.end(steps.size - 1)];
  const { left, right } = plotBox(FULL_WIDTH, PANEL_HEIGHT);
  const node = html("div", { class: "timeline" });
  let [domain, drawn, dragFrom] = [whole, [], null];

  function view(start, end) {
    const least = FEWEST_STEPS * (steps.end(0) - steps.start(0));
    const width = Math.min(Math.max(end - start, least), whole[1] - whole[0]);
    const first = clamp((start + end - width) / 2, whole[0], whole[1] - width);
    domain = [first, first + width];
    drawn = panels.map((panel) => drawPanel(panel, steps, domain));
    show(
      node,
      drawn.map((panel) => panel.nodes),
    );
    onView(domain);
  }
  function timeAt(event) {
    const [across] = pointerAt(event, node, FULL_WIDTH);
    return clamp(scale(domain, [left, right]).invert(across), ...domain);
  }
  function mark(from, to) {
    for (const panel of drawn) panel.mark(from, to);
  }
  function zoomByWheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const [at, factor] = [timeAt(event), event.deltaY > 0 ? 1.3 : 1 / 1.3];
    view(...domain.map((edge) => at + (edge - at) * factor));
  }
  function endDrag(event) {
    const [from, to] = [dragFrom ?? timeAt(event), timeAt(event)].sort((a, b) => a - b);
    dragFrom = null;
    if (to - from > (domain[1] - domain[0]) / 200) view(from, to);
  }
  node.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    dragFrom = timeAt(event);
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener("pointermove", (event) => mark(dragFrom ?? timeAt(event), timeAt(event)));
  node.addEventListener("pointerup", endDrag);
  node.addEventListener("pointercancel", () => (dragFrom = null));
  node.addEventListener("pointerleave", () => mark());
  node.addEventListener("dblclick", () => view(...whole));
  node.addEventListener("wheel", zoomByWheel, { passive: false });
  return { node, view, whole, shown: () => domain };
}

/** The whole of a panel as a strip of its styles. `frame(domain)` shows what is in view. */
function overview(panel, steps, onPick) {
  const whole = [steps.start(0), steps.end(steps.size - 1)];
  const up = { domain: [0, 1], ticks: [] };
  const chart = plot("The whole period", FULL_WIDTH, 45, timeAxis(whole, 14), up);
  const { x, top, bottom } = chart;
  const across = (start, end) =>
    `M${point(x(start), top)}V${bottom}h${Math.max(x(end) - x(start), 0.6)}V${top}z`;
  for (const [style, own] of byStyle(panel.traces.at(-1), range(steps.size))) {
    const members = new Set(own);
    const stretches = runs(range(steps.size), (i) => members.has(i));
    const d = stretches.map((run) => across(steps.start(run[0]), steps.end(run.at(-1))));
    chart.area.append(patch(d.join(""), style));
  }
  const outside = chart.area.appendChild(svg("path", { fill: "white", opacity: 0.55 }));
  const border = chart.node.appendChild(stroke("", { colour: COLOURS.black }));
  function pick(event) {
    if (event.buttons === 1) onPick(x.invert(pointerAt(event, chart.node, FULL_WIDTH)[0]));
  }
  const node = html(
    "div",
    { class: "overview", onpointerdown: pick, onpointermove: pick },
    chart.node,
  );
  node.title = `${panel.title} over the whole period. Click to move there.`;
  function frame([start, end]) {
    outside.setAttribute("d", across(whole[0], start) + across(end, whole[1]));
    border.setAttribute("d", across(start, end));
  }
  return { node, frame };
}

/** The step that holds a time, or the nearest one. */
function stepAt(steps, time) {
  let [low, high] = [0, steps.size - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (steps.end(middle) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function drawPanel(panel, steps, domain) {
  const first = Math.max(stepAt(steps, domain[0]) - 1, 0);
  const visible = range(stepAt(steps, domain[1]) - first + 1).map((i) => first + i);
  // A reading stands at its hour; a mean or a sum in the middle of the time that it covers.
  const timeOf = (i) => (panel.instant ? steps.end(i) : (steps.start(i) + steps.end(i)) / 2);
  const limited = (edge) => clamp(edge, ...(panel.limits ?? [-Infinity, Infinity]));
  const spread = panel.band
    ? visible.map((i) => [timeOf(i), ...panel.band.at(i).map(limited)])
    : [];
  const rejected = visible
    .filter((i) => panel.rejected?.has(i))
    .map((i) => [timeOf(i), panel.rejected.get(i).value]);
  const values = panel.traces.map((trace) => visible.map((i) => trace.values[i]));
  let reach = extent([...values, spread.flatMap(([, ...edges]) => edges), panel.bars ? [0] : []]);
  if (reach[0] > reach[1]) reach = extent([rejected.map(([, value]) => value)]);

  const height = panel.height ?? PANEL_HEIGHT;
  const up = valueAxis(reach, panel.unit, height / 32);
  const chart = plot(panel.title, FULL_WIDTH, height, timeAxis(domain, 14), up);
  const draw = panel.bars ? traceBars : traceLine;
  const layers = panel.traces.flatMap((trace) => draw(chart, trace, visible, steps, timeOf));
  if (rejected.length) layers.unshift([REJECTED, crosses(chart, rejected)]);
  if (spread.some(([, low, high]) => high > low)) {
    layers.unshift([panel.band.style, band(chart, spread, panel.band.style)]);
  }
  show(
    chart.area,
    layers.map(([, marks]) => marks),
  );
  if (!layers.length) chart.node.append(label("no values here", FULL_WIDTH / 2, height / 2 - 12));

  const styles = layers.map(([style]) => style);
  const readout = html("span", { class: "readout" });
  const heading = html(
    "div",
    { class: "heading" },
    html("h3", {}, panel.title),
    legend(styles),
    readout,
  );
  const cursor = chart.area.appendChild(svg("rect", { height, fill: COLOURS.black }));

  /** Show the cursor, or the stretch being dragged over; with no arguments, neither. */
  function mark(from, to) {
    readout.textContent = "";
    if (to === undefined) return fill(cursor, { width: 0 }, []);
    const [a, b] = [chart.x(from), chart.x(to)];
    const width = Math.max(Math.abs(b - a), 1);
    fill(cursor, { x: Math.min(a, b), width, opacity: width > 1 ? 0.12 : 0.6 }, []);
    readout.textContent = describeStep(panel, steps, stepAt(steps, to - (panel.instant ? 0.5 : 0)));
  }
  return { nodes: html("div", { "data-panel": panel.name }, heading, chart.node), mark };
}

/** A rejected value may be far off the scale. It is then drawn on the edge. */
function crosses({ x, y, top, bottom }, rejected) {
  const at = ([time, value]) => cross(x(time), clamp(y(value), top + 4, bottom - 4) || bottom - 4);
  return stroke(rejected.map(at).join(""), REJECTED, rejected.length > MOST_MARKERS ? 0.3 : 1);
}

function describeStep(panel, steps, i) {
  const known = panel.traces.filter((trace) => Number.isFinite(trace.values[i]));
  const parts = known.map((trace) => trace.describe(i)).reverse();
  if (panel.rejected?.has(i)) parts.push(panel.rejected.get(i).text);
  return `${steps.text(i)}:  ${parts.join(" · ") || "no value"}`;
}

/** The steps that hold a value, by style, with the styles in the order of their `rank`. */
function byStyle(trace, visible) {
  const known = visible.filter((i) => Number.isFinite(trace.values[i]));
  return [...groupBy(known, trace.styleAt)].sort(([a], [b]) => (a.rank ?? 0) - (b.rank ?? 0));
}

/** Each value owns the line up to half-way to its neighbours, so no estimate borrows a style. */
function traceLine({ x, y }, trace, visible, steps, timeOf) {
  const { values } = trace;
  const at = (i) => point(x(timeOf(i)), y(values[i]));
  const halfway = (i, j) =>
    Number.isFinite(values[j])
      ? point(x((timeOf(i) + timeOf(j)) / 2), y((values[i] + values[j]) / 2))
      : at(i);
  const close = visible.length <= MOST_MARKERS;
  return byStyle(trace, visible).map(([style, own]) => {
    const path = own.map((i, k) => {
      const start = own[k - 1] === i - 1 ? "" : `M${halfway(i, i - 1)}`;
      return `${start}L${at(i)}${own[k + 1] === i + 1 ? "" : `L${halfway(i, i + 1)}`}`;
    });
    const look = { ...style, dashed: style.dashed && close };
    const marks = [stroke(path.join(""), look, visible.length > 10 * MOST_MARKERS ? 0.7 : 1.5)];
    if (close && !trace.plain) {
      const discs = own.map((i) => disc(x(timeOf(i)), y(values[i]), 2.2)).join("");
      const face = style.dashed ? "white" : style.colour;
      marks.push(svg("path", { d: discs, fill: face, stroke: style.colour }));
    }
    return [look, marks];
  });
}

function traceBars({ x, y }, trace, visible, steps) {
  function bar(i) {
    const [start, end] = [x(steps.start(i)), x(steps.end(i))];
    const width = Math.max(0.85 * (end - start), 0.8);
    // Zero keeps a sliver, so that a dry hour differs from one without data.
    const height = y(trace.values[i]) - y(0) || -1.5;
    return `M${point((start + end - width) / 2, y(0))}v${height}h${width}v${-height}z`;
  }
  return byStyle(trace, visible).map(([style, own]) => [
    { ...style, bar: true },
    patch(own.map(bar).join(""), style),
  ]);
}
