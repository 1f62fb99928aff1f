"""The history in a release: its table, the operator's file, and the nights that keep it."""

import numpy as np
import pandas as pd
import pytest

import radcore
from radcore.demo.weather import hours, weather
from radcore.errors import RadcoreError
from radcore.flags import Check, Source
from radcore.settings.main import load_settings
from radcore.settings.overrides import read_overrides
from radcore.station import Station
from radcore.store.releases import find
from tests.running import command

HEADER = "station,variable,start,end,verdict,reason"
STATIONS = [Station(f"S{n}", "", "", -20 + 0.1 * n, -45, 600) for n in range(4)]
PLACES = pd.DataFrame(map(vars, STATIONS)).rename(columns={"code": "station"})
PLACES = PLACES[["station", "latitude", "longitude", "elevation"]]


def table(days):
    """S0's barometer reads 4 hPa high in February and March; S1's from June on."""
    frames = []
    for station in STATIONS:
        series = weather(station, hours("2023-01-01", days))
        values = {name: series[name] for name in ("air_temperature", "air_pressure")}
        frames.append(pd.DataFrame({"station": station.code, "time": series.time, **values}))
    for frame, start, stop in (frames[0], "02-01", "04-01"), (frames[1], "06-01", "12-31"):
        frame.loc[
            frame.time.between(f"2023-{start} 04:00", f"2023-{stop} 03:00"), "air_pressure"
        ] += 4
    frames[2].loc[1000, "air_temperature"] += 12
    return pd.concat(frames).round({"air_temperature": 1, "air_pressure": 1})


def overrides(folder, *rows, header=HEADER, name="overrides.csv"):
    (folder / name).write_text("\n".join([header, *rows]))
    (folder / "settings.toml").write_text(f"[quality]\noverrides = '{folder / name}'")
    return folder / "settings.toml"


def test_a_release_lists_its_faults_and_a_night_keeps_them(tmp_path):
    PLACES.to_csv(tmp_path / "stations.csv", index=False)

    def run(days, *options):
        table(days).to_csv(tmp_path / "table.csv", index=False)
        inputs = "--table", tmp_path / "table.csv", "--stations", tmp_path / "stations.csv"
        command("run", *inputs, "--out", tmp_path / "out", "--no-prefect", "--workers", 1, *options)
        history = pd.read_csv(f"{find(tmp_path / 'out').folder.url}/history.csv")
        return history, history[["station", "start", "end", "open"]].to_numpy().tolist()

    history, rows = run(240)
    assert rows == [
        ["S0", "2023-02-01", "2023-03-31", False],
        ["S1", "2023-06-01", "2023-08-28", True],
    ]
    assert history.evidence.str.startswith("reads +4.0 hPa").all()
    march = {"station": "S0", "time": "2023-03"}
    hourly = radcore.open(tmp_path / "out", "hourly").sel(march)
    observed = radcore.open(tmp_path / "out", "observed").sel(march)
    assert (hourly.air_pressure_qc.values & Check.HISTORY).all()
    np.testing.assert_allclose(observed.air_pressure - hourly.air_pressure, 4, atol=1)

    # With this tolerance a backfill would find neither fault.
    config = overrides(
        tmp_path, "S3,air_temperature,2023-01-10,2023-01-11,reject,=1+1", "S9,,,,reject,"
    )
    config.write_text(config.read_text() + "\n[quality.history]\npressure = 9")
    history, rows = run(245, "--keep-calibration", "--config", config)
    assert rows == [
        ["S0", "2023-02-01", "2023-03-31", False],
        ["S1", "2023-06-01", "2023-06-02", False],
        ["S3", "2023-01-10", "2023-01-11", False],
    ]
    assert history.evidence.iloc[-1] == "'=1+1"
    assert any("S9" in text for text in find(tmp_path / "out").manifest["conflicts"])


def test_a_week_of_nights_judges_each_station_once_and_keeps_a_fault_open(tmp_path):
    PLACES.to_csv(tmp_path / "stations.csv", index=False)
    whole, judged = table(227), []
    for day in pd.date_range("2023-08-08", periods=8):
        whole[whole.time < day].to_csv(tmp_path / "table.csv", index=False)
        inputs = "--table", tmp_path / "table.csv", "--stations", tmp_path / "stations.csv"
        options = "--keep-calibration", "--no-prefect", "--workers", 1
        command("run", *inputs, "--out", tmp_path / "out", *options)
        release = find(tmp_path / "out")
        judged.append(release.manifest["jobs"]["history"]["computed"])
        flags = release.open("hourly").air_pressure_qc.sel(time=slice("2023-06-02", None))
        faulty = flags.values & Check.HISTORY > 0
        assert faulty[1].all()
        assert not faulty[[0, 2, 3]].any()
    assert judged[0] == sum(judged[1:]) == len(STATIONS)


def test_months_of_late_data_are_judged_on_the_night_they_come(tmp_path):
    PLACES.to_csv(tmp_path / "stations.csv", index=False)
    whole = table(300)
    early = whole[whole.time < whole.station.map({"S1": "2023-05-20"}).fillna("2023-10-26")]
    for rows in early, whole[whole.time < "2023-10-27"]:
        rows.to_csv(tmp_path / "table.csv", index=False)
        inputs = "--table", tmp_path / "table.csv", "--stations", tmp_path / "stations.csv"
        command("run", *inputs, "--out", tmp_path / "out", "--keep-calibration", "--no-prefect")
    june = radcore.open(tmp_path / "out").sel(station="S1", time=slice("2023-06-02", "2023-06-30"))
    assert (june.air_pressure_qc.values & Check.HISTORY).all()


def test_an_operator_overrules_either_way_and_sets_a_clock(tmp_path):
    config = overrides(
        tmp_path,
        "S0;air_pressure;2023-03-01;2023-03-31;accept;calibrated, and right;",
        "S2;air_temperature;;;accept;a heat burst;",
        "S3;air_temperature;2023-05-01;;reject;the screen fell;",
        "S1;all;2023-01-10;2023-01-20;move;summer time;1",
        header=HEADER.replace(",", ";") + ";hours_late",
    )
    raw = radcore.read(table=table(150), stations=PLACES)
    checked = radcore.check(raw, config=config)

    def flags(name, station, start, end):
        part = checked.sel(station=station, time=slice(f"2023-{start}T04", f"2023-{end}T02"))
        return {*zip(part[f"{name}_source"].values, part[f"{name}_qc"].values, strict=True)}

    assert all(qc & Check.HISTORY for _, qc in flags("air_pressure", "S0", "02-01", "03-01"))
    assert flags("air_pressure", "S0", "03-01", "04-01") == {(Source.OBSERVED, Check.OPERATOR)}
    assert flags("air_temperature", "S2", "01-01", "05-30") == {(Source.OBSERVED, Check.OPERATOR)}
    assert flags("air_temperature", "S3", "05-01", "05-30") == {(0, Check.OPERATOR | Check.HISTORY)}
    assert flags("air_pressure", "S3", "05-01", "05-30") == {(Source.OBSERVED, 0)}
    assert flags("air_pressure", "S1", "01-10", "01-21") == {
        (Source.CORRECTED, Check.CLOCK_CORRECTED)
    }
    moved = checked.air_temperature.sel(station="S1", time="2023-01-15T12")
    assert moved == raw.air_temperature.sel(station="S1", time="2023-01-15T13")


def test_the_settings_hold_the_files_content_and_not_its_path(tmp_path, monkeypatch):
    def published(row, name):
        return load_settings(overrides(tmp_path, row, name=name)).published()

    first = published("S0,dew_point,,,reject,", "a.csv")
    assert first == published("S0,dew_point,,,reject,", "b.csv")
    assert first != published("S0,dew_point,,,accept,", "b.csv")
    assert "a.csv" not in str(first)
    monkeypatch.setenv("RADCORE_QUALITY__OVERRIDES", str(tmp_path / "a.csv"))
    assert load_settings().published() == first


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_overrides_are_read_as_spreadsheets_save_them(tmp_path, encoding):
    text = "Station\tVerdict\tHours late\tReason\r\nS0\tmove\t1\thorário de verão\r\n"
    (tmp_path / "saved.txt").write_bytes(text.encode(encoding))
    (row,) = read_overrides(tmp_path / "saved.txt")
    assert (row.station, row.hours_late, row.reason) == ("S0", 1, "horário de verão")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("S0,heat,,,reject,", "air_temperature"),
        ("S0,all,,,drop,", "accept"),
        ("S0,all,01/02/2023,,reject,", "start"),
        ("S0,all,2023-02-01,2023-01-01,reject,", "before the start"),
        ("S0,dew_point,,,move,", "must be all"),
        ("S0,all,,,reject,wet, and bent", "quote"),
    ],
)
def test_a_bad_override_is_refused_with_its_file_and_line(tmp_path, row, cause):
    with pytest.raises(RadcoreError, match=f"overrides.csv, line 3: .*{cause}"):
        load_settings(overrides(tmp_path, "S1,all,,,accept,", row))
