from dataclasses import replace
from itertools import permutations
from math import nan

import pytest

from radcore.sources.record import Site
from radcore.sources.sites import resolve_stations
from tests.sources.files import read

OLD = Site("A1", "INMET", "OLD", "DF", -15.0, -47.0, 720, 10, "2010-12-31")
NEW = Site("A1", "INMET", "NEW", "DF", -15.4, -47.0, 383, 10, "2020-12-31")
CATALOGUE = Site("A1", "INMET", "LISTED", "DF", -15.2, -47.0, 390)


def resolve(*sites, pressure=nan):
    stations, _, conflicts = resolve_stations(sites, ["A1"], {"A1": pressure})
    return stations["A1"], conflicts


def test_the_latest_file_wins_in_any_order_and_the_move_is_reported():
    results = [resolve(*order) for order in permutations([OLD, NEW, CATALOGUE])]
    assert all(result == results[0] for result in results)
    station, conflicts = results[0]
    assert (station.name, station.latitude, station.elevation) == ("NEW", -15.4, 383)
    assert "44.5 km" in conflicts[0]
    assert "720 m" in conflicts[1]


def test_pressure_chooses_between_elevations_or_gives_one():
    assert resolve(OLD, NEW, pressure=931)[0].elevation == 720
    assert resolve(OLD, NEW, pressure=968)[0].elevation == 383
    for unknown in (nan, 0):
        station, conflicts = resolve(replace(NEW, elevation=unknown), pressure=818)
        assert station.elevation == pytest.approx(1800, abs=10)  # FAO-56, example 2
        assert "estimated" in conflicts[0]
    assert "implies" in resolve(NEW, pressure=818)[1][0]


def test_a_catalogue_fills_in_and_the_users_own_list_overrules():
    assert resolve(Site("A1", "INMET", as_of="2021-01-01"), CATALOGUE)[0].latitude == -15.2
    assert resolve(replace(NEW, restored=True), CATALOGUE)[0].latitude == -15.2
    text = "Station;Latitude;Longitude;wind_height\na1;15°30'00\"S;47,5 W;2\nbad;95;0;\n"
    own = read("list.csv", text, "stations")
    station, _ = resolve(NEW, *own.sites)
    assert (station.latitude, station.longitude, station.wind_height) == (-15.5, -47.5, 2)
    assert (station.network, station.elevation) == ("INMET", 383)
    assert "line 3" in own.problems[0]


def test_a_station_with_no_position_is_named_with_the_remedy():
    stations, unplaced, _ = resolve_stations([Site("B2", "SONDA"), NEW], ["B2"], {})
    assert not stations
    assert "--stations" in unplaced["B2"]
