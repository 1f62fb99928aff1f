"""Calibrate: fit each station's parameters, or borrow them from the stations around it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from radcore.disaggregation import calibrate as disaggregation
from radcore.eto import calibrate as eto
from radcore.fingerprint import code_version, fingerprint
from radcore.folder import Folder
from radcore.longwave import calibrate as longwave
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.processing import Processing
from radcore.pipeline.skill import Lines, as_lines
from radcore.series import Arrays
from radcore.settings.atmosphere import AtmosphereSettings
from radcore.settings.longwave import LongwaveSettings
from radcore.settings.section import Section
from radcore.shortwave.estimate import estimate_shortwave
from radcore.station import Station
from radcore.stats.neighbours import Places
from radcore.stats.result import Calibration
from radcore.store.parameters import Calibrations, Group, Origin, ParameterSet, read_groups
from radcore.store.parts import read_parts
from radcore.store.tiles import Span, Window, year_span

_YEARS = 3  # of a station's record that a fit uses; more would cost time and add little
_DONORS = 12  # calibrated stations offered to one that has too little data

#: What each fit cannot do without. Humidity is not listed, since either of its measures will do.
_NEEDS = {
    "disaggregation": ("air_temperature",),
    "eto": ("air_temperature", "shortwave_down", "wind_speed"),
    "longwave": ("air_temperature", "shortwave_down", "longwave_down"),
}
_STATION_MODELS: dict[str, Any] = {"disaggregation": disaggregation, "eto": eto}
DECLARED = {name: model.PARAMETERS for name, model in _STATION_MODELS.items()} | {
    "longwave": longwave.PARAMETERS
}


@dataclass(frozen=True)
class StationJob:
    group: str
    accepted: Window
    settings: Section

    def __call__(self, work: Folder) -> Product:
        result = _STATION_MODELS[self.group].calibrate(self.accepted.load(work), self.settings)
        return Product([result.parameters], {"skill": as_lines(result.skill)})


@dataclass(frozen=True)
class LongwaveJob:
    """Fit all pyrgeometers together. The last part is what the other stations borrow."""

    sites: tuple[Window, ...]
    atmosphere: AtmosphereSettings
    settings: LongwaveSettings

    def __call__(self, work: Folder) -> Product:
        accepted = [window.load(work) for window in self.sites]
        sites = [
            series.with_values(estimate_shortwave(series, self.atmosphere)) for series in accepted
        ]
        results, shared = longwave.calibrate_network(sites, self.settings)
        own = [results.get(series.station.code, Calibration()) for series in sites]
        skill = as_lines(row for result in own for row in result.skill)
        return Product([*(result.parameters for result in own), shared], {"skill": skill})


def calibrate(run: Processing, groups: Collection[str] = tuple(DECLARED)) -> None:
    """Fit these groups of parameters. In the others, every station has the defaults."""
    settings = run.settings
    key = fingerprint(
        code_version(),
        settings.disaggregation,
        settings.eto,
        settings.longwave,
        settings.atmosphere,
    )
    kept = _kept(run, key)
    fits: dict[str, Group] = {name: {} for name in DECLARED}
    for name in (name for name in DECLARED if name in groups):
        old = kept.get(name, {})
        fits[name] = (
            _fit_longwave(run, old) if name == "longwave" else _fit_stations(run, name, old)
        )
    run.calibrations = Calibrations(fits, key, bool(kept))


def _kept(run: Processing, key: str) -> dict[str, Group]:
    """The latest release's parameters, where they are wanted and still hold."""
    previous = run.kept
    if not previous or previous.manifest["fingerprints"]["calibration"] != key:
        return {}
    groups = read_groups(previous.open("parameters", chunks=None), DECLARED)
    return {
        name: {code: values for code, values in group.items() if code in run.network.stations}
        for name, group in groups.items()
    }


def _fitted(group: Group) -> Group:
    return {code: values for code, values in group.items() if values.origin is Origin.FITTED}


def _kept_skill(run: Processing, group: str, codes: Collection[str]) -> list[Lines]:
    """The latest release's scores of the parameters that are kept."""
    tasks = ["eto", "net_radiation"] if group == "eto" else [group]
    return [s for s in run.kept_skill if s.task in tasks and s.station in codes] if codes else []


def _best_years(run: Processing, group: str) -> dict[str, Window]:
    """For each station that measures all that a fit needs, the consecutive years with the most."""
    notes, windows = run.notes["check"], {}
    for code, span in run.network.spans.items():
        counts = {
            year: min(notes[code, year]["accepted"].get(name, 0) for name in _NEEDS[group])
            for year in span.years
            if (code, year) in notes
        }
        if not any(counts.values()):
            continue
        last = max(counts, key=lambda y: (sum(counts.get(y - n, 0) for n in range(_YEARS)), y))
        years = Span(year_span(last - _YEARS + 1).start, year_span(last).stop)
        station = run.network.stations[code]
        windows[code] = Window.over(station, years.overlap(span), run.layers["check"])
    return windows


def _fit_stations(run: Processing, name: str, kept: Group) -> Group:
    fitted = _fitted(kept)
    jobs = {
        code: StationJob(name, window, getattr(run.settings, name))
        for code, window in _best_years(run, name).items()
        if code not in fitted
    }
    receipts = run.jobs.run(f"calibrate-{name}", jobs)
    run.skill[name] = _kept_skill(run, name, fitted)
    run.skill[name] += [row for receipt in receipts.values() for row in receipt.notes["skill"]]
    results = read_parts(run.work, [receipt.parts[0] for receipt in receipts.values()])
    fitted |= _group(zip(receipts, results, strict=True), Origin.FITTED)
    lacking = [code for code in run.network.spans if code not in fitted and code not in kept]
    return kept | fitted | _borrowed(run, _STATION_MODELS[name].borrow, fitted, lacking)


def _borrowed(
    run: Processing,
    borrow: Callable[[Station, Sequence[tuple[Station, Arrays]]], Arrays],
    fitted: Group,
    codes: list[str],
) -> Group:
    stations = run.network.stations
    places = Places([stations[code] for code in sorted(fitted)])

    def donors(code: str) -> list[tuple[Station, Arrays]]:
        return [(s, fitted[s.code].arrays) for s in places.nearest(stations[code], _DONORS)]

    return _group(((code, borrow(stations[code], donors(code))) for code in codes), Origin.BORROWED)


def _fit_longwave(run: Processing, kept: Group) -> Group:
    sites, settings = _best_years(run, "longwave"), run.settings
    job = LongwaveJob(tuple(sites.values()), settings.atmosphere, settings.longwave)
    group, skill = {}, []
    for receipt in run.jobs.run("calibrate-longwave", {"network": job} if sites else {}).values():
        *own, shared = read_parts(run.work, receipt.parts)
        group = _group(((code, shared) for code in run.network.spans), Origin.BORROWED)
        group |= _group(zip(sites, own, strict=True), Origin.FITTED)
        skill = receipt.notes["skill"]
    kept_sites = _fitted(kept)
    run.skill["longwave"] = _kept_skill(run, "longwave", kept_sites)
    run.skill["longwave"] += [lines for lines in skill if lines[0] not in kept_sites]
    return group | kept | _fitted(group) | kept_sites


def _group(results: Iterable[tuple[str, Arrays]], origin: Origin) -> Group:
    sets = {code: ParameterSet.of(arrays, origin) for code, arrays in results}
    return {code: values for code, values in sets.items() if values.arrays}
