// A station's calibrated parameters, laid out by their declared axes.
"use strict";

const PARAMETER_ORIGINS = {
  fitted: "fitted at this station",
  borrowed: "borrowed from other stations",
  default: "the defaults apply",
};

function parametersCard(data, station) {
  const groups = Object.entries(network.parameters).map(([group, declared]) => {
    const present = Object.entries(declared)
      .map(([name, about]) => ({ ...about, name, values: data.columns[`parameters/${name}`] }))
      .filter((parameter) => parameter.values);
    const alike = groupBy(present, (parameter) => Object.keys(parameter.axes).join());
    const title = `${TASKS[group] ?? capital(group)}: ${PARAMETER_ORIGINS[station.origins[group]]}`;
    return titled(title, [...alike.values()].map(parameterTables));
  });
  const where = note("parameters.zarr holds these, and the arrays too large to list.");
  return card("parameters", "Calibrated parameters", where, groups);
}

const significant = (value) =>
  Number.isFinite(value) ? `${Number(value.toPrecision(4))}`.replace(/^-/, "−") : "–";
const parameterTitle = ({ name, long_name, units }) => [
  html("code", {}, name),
  `: ${withUnit(long_name, unitText(units))}`,
];

/** Parameters that share their axes. The last axis runs across, and any others down. */
function parameterTables(parameters) {
  const axes = Object.entries(parameters[0].axes);
  if (!axes.length) {
    return parameters.map((one) =>
      html("p", {}, parameterTitle(one), ` = ${significant(one.values[0])}`),
    );
  }
  const [last, across] = axes.pop();
  const numbers = across.map((text, c) => ({
    title: last === "month" ? MONTHS[text - 1] : words(`${text}`),
    meaning: words(last),
    value: (row) => row.values[c],
    cell: (row) => significant(row.values[c]),
    digits: 0,
  }));
  if (!axes.length) {
    const name = { title: "Parameter", value: (row) => row.name, cell: parameterTitle };
    return table([name, ...numbers], parameters);
  }
  const places = axes.reduce(
    (rows, [, own]) => rows.flatMap((row) => own.map((text) => [...row, text])),
    [[]],
  );
  const labels = axes.map(([axis], a) => ({
    title: words(axis),
    value: (row) => `${row.place[a]}`,
  }));
  return parameters.map((parameter) => {
    const rows = places
      .map((place, r) => ({
        place,
        values: parameter.values.subarray(r * across.length, (r + 1) * across.length),
      }))
      .filter((row) => row.values.some(Number.isFinite));
    const summary = html("summary", {}, parameterTitle(parameter), `, by ${words(last)}`);
    return html("details", {}, summary, table([...labels, ...numbers], rows));
  });
}
