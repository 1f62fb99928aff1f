// Mean diurnal cycles, from the hours of a station's data file.
"use strict";

const SEASONS = [
  ["Dec–Feb", COLOURS.red],
  ["Mar–May", COLOURS.green],
  ["Jun–Aug", COLOURS.blue],
  ["Sep–Nov", COLOURS.purple],
];
const LEAST_DAYS = 5; // with a value at an hour, for that hour's mean to be drawn
const HOURS_OF_DAY = {
  domain: [0, 24],
  ticks: ticksEvery([0, 24], 3),
  label: "Local standard time (h)",
};

const localHour = (record, station, i) => record.steps.end(i) + station.utc_offset;
const seasonOf = (hour) => Math.floor((((monthOf(hour) % 12) + 13) % 12) / 3);

/** [local hour, mean] over these steps. A flux or a sum stands in the middle of its hour. */
function meanCycle(record, station, name, steps) {
  const values = record.column(name);
  const known = steps.filter((i) => Number.isFinite(values[i]));
  const byHour = groupBy(known, (i) => ((localHour(record, station, i) % 24) + 24) % 24);
  const hours = isReading(name) ? range(25) : range(24).map((hour) => hour + 0.5);
  return hours.map((hour) => {
    const own = byHour.get(Math.ceil(hour) % 24) ?? [];
    return [hour, own.length < LEAST_DAYS ? NaN : mean(own.map((i) => values[i]))];
  });
}

function stepsFrom(record, name, ...origins) {
  const { style } = provenance(record, name);
  return range(record.steps.size).filter((i) => origins.includes(style(i)));
}

/** `curves` are styles that have their `cycle`. */
function cycleChart(title, unit, curves) {
  const drawn = curves.filter(({ cycle }) => cycle.some(([, value]) => Number.isFinite(value)));
  if (!drawn.length) return empty(`This needs ${LEAST_DAYS} days of hourly values.`);
  const reach = extent(drawn.map(({ cycle }) => cycle.map(([, value]) => value)));
  const chart = plot(title, HALF_WIDTH, 300, HOURS_OF_DAY, valueAxis(reach, unit, 6));
  show(
    chart.area,
    drawn.map((curve) => line(chart, curve.cycle, curve)),
  );
  return [chart.node, legend(drawn)];
}

/** Observed hours by season; for a variable that is never observed, its estimates, dashed. */
function seasonalCycles(record, station, name) {
  const dashed = !stepsFrom(record, name, ORIGINS.observed).length;
  const steps = dashed
    ? range(record.steps.size)
    : stepsFrom(record, name, ORIGINS.observed, ORIGINS.night);
  const bySeason = groupBy(steps, (i) => seasonOf(localHour(record, station, i)));
  const curves = SEASONS.map(([season, colour], s) => ({
    label: `${season}, ${dashed ? "estimated" : "observed"}`,
    colour,
    dashed,
    cycle: meanCycle(record, station, name, bySeason.get(s) ?? []),
  }));
  return cycleChart(
    "Diurnal cycle",
    unitOf(name) + (network.variables[name].kind === "sum" ? "/h" : ""),
    curves,
  );
}

/** All components over the same hours, so that direct and diffuse add up to global. */
function radiationCycles(record, station, season) {
  const global = record.column("shortwave_down");
  const inSeason = (i) => season < 0 || seasonOf(localHour(record, station, i)) === season;
  const steps = range(record.steps.size).filter((i) => Number.isFinite(global[i]) && inSeason(i));
  const curves = Object.keys(COMPONENTS)
    .filter(record.has)
    .map((name) => {
      const [[text, colour], { style }] = [COMPONENTS[name], provenance(record, name)];
      const lit = steps.filter(
        (i) => name === "longwave_down" || record.column("shortwave_clear")?.[i] > 0,
      );
      const share = lit.filter((i) => style(i) === ORIGINS.observed).length / lit.length || 0;
      const origin = share ? `${Math.floor(100 * share)}% observed` : "estimated";
      return {
        label: `${text}, ${origin}`,
        colour,
        dashed: share < 0.5,
        cycle: meanCycle(record, station, name, steps),
      };
    });
  if (record.has("shortwave_clear")) {
    curves.unshift({ ...CLEAR_SKY, cycle: meanCycle(record, station, "shortwave_clear", steps) });
  }
  return cycleChart("Radiation components", "W/m²", curves);
}

async function cyclesCard(record, station) {
  const names = Object.keys(PANELS).filter(record.has);
  if (!names.length) return false;
  const seasons = [[-1, "All"], ...SEASONS.map(([season], s) => [s, season])];
  const radiation = record.has("shortwave_down")
    ? await withMenus({ "Radiation components, season": seasons }, (season) =>
        radiationCycles(record, station, season),
      )
    : empty("This station has no radiation.");
  const { start, end, size } = record.steps;
  return card(
    "cycles",
    "Diurnal cycle",
    note(
      `Means from ${dateText(start(1))} to ${dateText(end(size - 1))}. Direct radiation is on the horizontal; net radiation is over grass.`,
    ),
    pair(
      await withMenus({ Variable: variableOptions(names) }, (name) =>
        seasonalCycles(record, station, name),
      ),
      radiation,
    ),
  );
}
