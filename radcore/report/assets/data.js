// Loading the data files, which packing.py writes.
"use strict";

const BLANK = -(2 ** 27);
const [BLOCK, DAY, MOST_ZEROS] = [12, 24, 24];

const dataFiles = { createScriptURL: (name) => `data/${encodeURIComponent(name)}.js` };
const dataPolicy = window.trustedTypes?.createPolicy("data-files", dataFiles) ?? dataFiles;

/** Each data file is one call of this. */
function deliver(header, packed) {
  document.currentScript.delivery = [header, packed];
}

/** The facts of a data file, and its arrays under `columns`. */
async function load(name) {
  const script = document.createElement("script");
  await new Promise((resolve) => {
    script.onload = script.onerror = resolve;
    script.src = dataPolicy.createScriptURL(name);
    document.head.append(script);
  });
  script.remove();
  if (!script.delivery) throw new Error(`data/${name}.js is missing or damaged.`);
  const [facts, layout] = JSON.parse(script.delivery[0]);
  return { ...facts, columns: unpack(script.delivery[1], layout) };
}

function unpack(base64, layout) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const columns = {};
  let offset = 0;
  for (const [name, size] of layout.exact) {
    columns[name] = new Float32Array(bytes.buffer, offset, size);
    offset += 4 * size;
  }
  const levels = decode(bytes.subarray(offset), sum(layout.rounded.map(([, size]) => size)));
  let next = 0;
  for (const [name, size, step] of layout.rounded) {
    const values = (columns[name] = new Float64Array(size));
    for (let i = 0; i < size; i++, next++) {
      values[i] = levels[next] === BLANK ? NaN : levels[next] / (1 / step);
    }
  }
  return columns;
}

/** The first `count` values of a Rice code, in steps. */
function decode(bytes, count) {
  let at = 0;
  function read(length) {
    let value = 0;
    for (let i = 0; i < length; i++, at++) value |= ((bytes[at >> 3] >> (at & 7)) & 1) << i;
    return value;
  }
  function miss(k) {
    let zeros = 0;
    while (zeros < MOST_ZEROS && !read(1)) zeros++;
    const folded = zeros < MOST_ZEROS ? (zeros << k) | read(k) : read(32);
    return (folded >>> 1) ^ -(folded & 1);
  }
  const levels = new Int32Array(DAY + 1 + count + BLOCK);
  for (let start = DAY + 1; start < DAY + 1 + count; start += BLOCK) {
    if (!read(1)) {
      levels.fill(levels[start - 1], start, start + BLOCK);
      continue;
    }
    const [predictor, k] = [read(1), read(3)];
    for (let i = start; i < start + BLOCK; i++) {
      levels[i] = levels[i - 1] + predictor * (levels[i - DAY] - levels[i - DAY - 1]) + miss(k);
    }
  }
  return levels.subarray(DAY + 1);
}

let skillTable;

/** The rows of skill.csv that have these labels, such as `{task: "eto"}`. */
async function skillRows(wanted) {
  const { labels, columns } = await (skillTable ??= load("skill"));
  const tests = Object.entries(wanted).map(([name, label]) => [
    columns[name],
    labels[name].indexOf(label),
  ]);
  const rows = [];
  for (let i = 0; i < columns.n.length; i++) {
    if (!tests.every(([column, position]) => column[i] === position)) continue;
    const row = {};
    for (const name in columns) row[name] = labels[name]?.[columns[name][i]] ?? columns[name][i];
    rows.push(row);
  }
  return rows;
}

const range = (count) => Array.from({ length: count }, (_, i) => i);
const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A Map from each key to its items, in order of appearance. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function mean(values) {
  const known = values.filter(Number.isFinite);
  return sum(known) / known.length;
}

function quantile(values, share) {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  const at = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (above - below) * (at % 1);
}

const scoreQuantile = (rows, score, share) =>
  quantile(
    rows.map((row) => row[score]),
    share,
  );
const median = (rows, score) => scoreQuantile(rows, score, 0.5);

/** The lowest and highest finite value of some arrays. */
function extent(arrays) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (const value of values) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return [low, high];
}
