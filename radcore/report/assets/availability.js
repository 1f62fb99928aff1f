// Availability before and after filling: for the network, and station by station.
"use strict";

const BEFORE = { label: "observed and accepted", colour: COLOURS.blue, bar: true };
const AFTER = { label: "estimated", colour: COLOURS.orange, bar: true };
const UNFILLED = { label: "missing", colour: "#d9dee3", bar: true };
const BULK = 0.5; // of all station-years; a period that holds more is shown first

async function availabilityCard() {
  const menus = { Variable: variableOptions(network.available), Period: periodOptions() };
  const body = await withMenus(menus, async (name, period) => {
    const cells = binned(await load(`availability-${name}`), period);
    const readout = html("p", { class: "readout" });
    return [
      legend([BEFORE, AFTER, UNFILLED]),
      networkShares(cells),
      pair(
        titled("Before filling", stationShares(cells, false, readout)),
        titled("After filling", stationShares(cells, true, readout)),
      ),
      readout,
      note(
        `A row for each station, and a column for each ${cells.days > 1 ? `${cells.days} days` : "day"}. `,
        "Click a row to open the station. Radiation counts daylight hours only.",
      ),
    ];
  });
  return card("availability", "Availability before and after filling", body);
}

/** The whole period and each year with data. One year leads if it holds most of the data. */
function periodOptions() {
  const [start, end] = [hourOf(network.period.start), hourOf(network.period.end)];
  const years = network.stations.flatMap(({ first, last }) =>
    first ? range(parseInt(last) - parseInt(first) + 1).map((i) => parseInt(first) + i) : [],
  );
  const counts = [...groupBy(years, (year) => year)].sort(([a], [b]) => b - a);
  const option = ([year]) => [
    [Math.max(hourOf(`${year}`), start), Math.min(hourOf(`${year + 1}`) - 1, end)],
    `${year}`,
  ];
  const leads = ([, own]) => own.length > BULK * years.length;
  const whole = counts.length === 1 ? [] : [[[start, end], "Whole release"]];
  return [
    ...counts.filter(leads).map(option),
    ...whole,
    ...counts.filter((c) => !leads(c)).map(option),
  ];
}

/** A row for each station on record in the period, by state. Shares are 0 to 1, or NaN. */
function binned({ days, first, size, columns }, period) {
  const [from, to] = period.map((hour) => Math.floor(hour / 24 / days));
  const bins = range(to - from + 1).map((i) => from + i);
  let offset = 0;
  const rows = network.stations.map((station, s) => {
    const start = offset - first[s];
    offset += size[s];
    const known = (bin) => bin >= first[s] && bin < first[s] + size[s];
    const shares = (column) => bins.map((bin) => (known(bin) ? column[start + bin] / 100 : NaN));
    return { station, before: shares(columns.before), after: shares(columns.after) };
  });
  return {
    days,
    size: bins.length,
    domain: [24 * days * from, 24 * days * (to + 1)],
    rows: rows
      .filter((row) => row.station.first && row.before.some(Number.isFinite))
      .sort((a, b) => compare(groupOf(a.station), groupOf(b.station))),
  };
}

const groupOf = (station) => station.state || station.network;

function networkShares({ rows, size, domain, days }) {
  const most = [0, rows.length || 1];
  const up = {
    domain: most,
    ticks: ticksEvery(most, Math.max(roundStep(most[1], 5), 1)),
    label: "stations",
  };
  const chart = plot("Stations with data", FULL_WIDTH, 190, timeAxis(domain, 14), up);
  const layers = [
    [UNFILLED, (row, i) => Number.isFinite(row.before[i])],
    [AFTER, (row, i) => row.after[i] || 0],
    [BEFORE, (row, i) => row.before[i] || 0],
  ];
  for (const [style, share] of layers) {
    const corners = range(size).flatMap((i) => {
      const total = sum(rows.map((row) => share(row, i)));
      return [i, i + 1].map((edge) => [domain[0] + 24 * days * edge, 0, total]);
    });
    chart.area.append(band(chart, corners, style));
  }
  return chart.node;
}

function stationShares(cells, filled, readout) {
  const { rows, size, domain, days } = cells;
  const height = clamp(22 * rows.length, 40, 600) + 29;
  const up = { domain: [rows.length || 1, 0], ticks: rowTicks(rows, height) };
  const chart = plot("Availability by station", HALF_WIDTH, height, timeAxis(domain, 7), up);
  if (!rows.length) return chart.node;
  const { left, right, top, bottom } = chart;
  const place = { x: left, y: top, width: right - left, height: bottom - top };

  function cellAt(event) {
    const [across, down] = pointerAt(event, chart.node, HALF_WIDTH);
    const row = rows[clamp(Math.floor(chart.y.invert(down)), 0, rows.length - 1)];
    return [row, clamp(Math.floor((chart.x.invert(across) - domain[0]) / 24 / days), 0, size - 1)];
  }
  function tell(event) {
    const [{ station, before, after }, i] = cellAt(event);
    readout.textContent =
      `${station.code} ${station.name}, ${dateText(domain[0] + 24 * days * i)}: ` +
      `${number(100 * before[i])}% observed, ${number(100 * after[i])}% after filling`;
  }
  const image = svg("image", {
    ...place,
    class: "cells",
    href: cellImage(cells, filled),
    preserveAspectRatio: "none",
    onpointermove: tell,
    onclick: (event) => (location.hash = stationAddress(cellAt(event)[0].station)),
  });
  const borders = range(rows.length).filter(
    (i) => i && groupOf(rows[i].station) !== groupOf(rows[i - 1].station),
  );
  const rules = borders.map((i) => `M${left} ${chart.y(i)}h-30`).join("");
  chart.area.append(image);
  chart.node.append(stroke(rules, { colour: COLOURS.grey }, 0.6));
  return chart.node;
}

/** Codes where each row has room for one, and otherwise the states that have. */
function rowTicks(rows, height) {
  const room = (count) => (count * height) / rows.length >= 11;
  if (room(1)) return rows.map((row, i) => [i + 0.5, row.station.code.slice(0, 6)]);
  return [...groupBy(range(rows.length), (i) => groupOf(rows[i].station))]
    .filter(([, own]) => room(own.length))
    .map(([group, own]) => [mean(own) + 0.5, group.slice(0, 6)]);
}

/** A pixel for each station and bin, which mixes the three colours by their shares. */
function cellImage({ rows, size }, filled) {
  const parts = ({ colour }) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const [observed, estimated, missing] = [BEFORE, AFTER, UNFILLED].map(parts);
  const pixels = new ImageData(size, rows.length);
  rows.forEach((row, r) =>
    row.before.forEach((before, i) => {
      if (Number.isNaN(before)) return;
      const [after, at] = [filled ? row.after[i] : before, 4 * (r * size + i)];
      for (let c = 0; c < 3; c++) {
        pixels.data[at + c] =
          before * observed[c] + (after - before) * estimated[c] + (1 - after) * missing[c];
      }
      pixels.data[at + 3] = 255;
    }),
  );
  const canvas = html("canvas", { width: size, height: rows.length });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  // Enlarged without smoothing, so that blocks keep their edges at the size on the page.
  const [width, height] = [size, rows.length].map((count) => count * Math.ceil(600 / count));
  const context = html("canvas", { width, height }).getContext("2d");
  context.imageSmoothingEnabled = false;
  context.drawImage(canvas, 0, 0, width, height);
  return context.canvas.toDataURL();
}
