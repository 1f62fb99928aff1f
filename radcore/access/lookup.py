"""Finding stations and variables by what users type."""

import difflib
import json
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from radcore.errors import RadcoreError
from radcore.station import distances
from radcore.store.releases import Location, find


def stations(
    url: Location,
    *,
    name: str | None = None,
    state: str | None = None,
    box: Sequence[float] | None = None,
    near: Sequence[float] | None = None,
    count: int = 5,
    release: str | None = None,
    storage_options: dict[str, Any] | None = None,
) -> pd.DataFrame:
    """The release's stations that meet every condition given, one per row.

    `name` is part of a name or code, whatever its case and accents. `state` is an abbreviation
    such as "RS". `box` is (west, south, east, north). `near` is (latitude, longitude): it keeps
    the `count` nearest stations and adds `distance_km`.
    """
    content = find(url, release, storage_options).folder.read("stations.geojson")
    table = pd.DataFrame([feature["properties"] for feature in json.loads(content)["features"]])
    keep = pd.Series(True, table.index)
    if name is not None:
        keep &= (
            (table.station + " " + table["name"])
            .map(_plain)
            .str.contains(_plain(name), regex=False)
        )
        if not keep.any():
            raise _unknown("station", name, dict(zip(table.station, table["name"], strict=True)))
    if state is not None:
        states = dict.fromkeys(sorted(set(table.state) - {""}), "")
        keep &= table.state == resolve("state", [state], states)[0]
    if box is not None:
        west, south, east, north = box
        if west > east or south > north:
            raise RadcoreError("A box is west, south, east, north; south and west are negative.")
        keep &= table.longitude.between(west, east) & table.latitude.between(south, north)
    table = table[keep]
    if near is not None:
        latitude, longitude = near
        if abs(latitude) > 90 or abs(longitude) > 360:
            raise RadcoreError("A point is latitude, longitude, in decimal degrees.")
        away = distances(latitude, longitude, table.latitude.to_numpy(), table.longitude.to_numpy())
        table = table.assign(distance_km=away.round(1)).nsmallest(count, "distance_km")
    return table.reset_index(drop=True)


def resolve(kind: str, typed: Iterable[str], known: Mapping[str, str]) -> list[str]:
    """The keys of `known` that were meant. A label will do for its key if no other key has it."""
    keys = []
    for text in typed:
        matches = (
            [key for key in known if key == text]
            or [key for key in known if _plain(key) == _plain(text)]
            or [key for key, label in known.items() if _plain(label) == _plain(text)]
        )
        if len(matches) != 1:
            raise _unknown(kind, text, known)
        keys += matches
    return list(dict.fromkeys(keys))


def _unknown(kind: str, text: str, known: Mapping[str, str]) -> RadcoreError:
    wanted = _plain(text)

    def likeness(key: str) -> float:
        spellings = _plain(key), _plain(known[key])
        return max(
            (wanted in s) + difflib.SequenceMatcher(None, wanted, s).ratio() for s in spellings
        )

    closest = sorted(known, key=likeness, reverse=True)[:3]
    hints = ", ".join(f"{key} ({known[key]})" if known[key] else key for key in closest)
    return RadcoreError(f"No single {kind} matches {text!r}. The nearest: {hints or 'none'}.")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
