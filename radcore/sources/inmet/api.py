"""The JSON of INMET's token API: a list with an object for each station and hour or day."""

import json
import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from math import nan
from typing import Any

import numpy as np

from radcore.encoding import to_utf8
from radcore.errors import InputError
from radcore.sources.catalogue import CATALOGUE
from radcore.sources.decoding.limits import FIRST_YEAR, LAST_YEAR
from radcore.sources.decoding.text import parse_number, quote
from radcore.sources.inmet.forms import API, API_HOURLY, Column, Period
from radcore.sources.inmet.records import API_PRIORITY, Rows, station_records, use_of
from radcore.sources.record import Reading, Record, Site, UnknownFormError

CLOCK_FIELDS = ("DT_MEDICAO", "HR_MEDICAO")
SITE_FIELDS = ("DC_NOME", "SG_ESTADO", "VL_LATITUDE", "VL_LONGITUDE", "VL_ALTITUDE")
VALUE_FIELDS = {field: column.name for field, column in API_HOURLY.items()}

_STAMP = re.compile(r"(\d{4})-(\d\d)-(\d\d)\S* (\d\d?):?00")

Row = dict[str, Any]


def read_api(name: str, content: bytes) -> Reading:
    """Read a reply of the API, or the cache's file of one station and month."""
    rows = _rows(content)
    fields = {field for row in rows for field in row}
    if {"CD_ESTACAO", "VL_LATITUDE"} <= fields and "DT_MEDICAO" not in fields:
        return Reading(sites=[_site(_code(row), [row]) for row in rows], form=CATALOGUE)
    columns = {field: c for field, c in API.columns.items() if c.unit and field in fields}
    timed = fields & {"TEM_INS", "TEMP_HORA"} or any(row.get("HR_MEDICAO") for row in rows)
    if daily := not timed:
        columns = {field: replace(c, period=Period.DAY) for field, c in columns.items()}
    by_station: defaultdict[str, list[Row]] = defaultdict(list)
    undated, problems = [], []
    for row in rows:
        code, time = _code(row), _time(row | {"HR_MEDICAO": "0000"} if daily else row)
        if code.isalnum() and time:
            by_station[code].append(row | {"time": time})
        else:
            undated.append(" ".join(str(row.get(field)) for field in ("CD_ESTACAO", *CLOCK_FIELDS)))
    if not by_station:
        raise UnknownFormError(
            "it is not from INMET's API: no row has a valid CD_ESTACAO, DT_MEDICAO and HR_MEDICAO"
        )
    if undated:
        problems.append(
            f"{len(undated)} row(s) left out without a valid station and hour: {quote(undated[0])}"
        )
    records = [
        record
        for code, own in sorted(by_station.items())
        for record in _records(code, own, columns, problems)
    ]
    uses = [use_of(field, column, records) for field, column in columns.items()]
    return Reading(records, problems=problems, form=API.name, columns=uses)


def _code(row: Row) -> str:
    return str(row.get("CD_ESTACAO") or "").strip().upper()


def _rows(content: bytes) -> list[Row]:
    try:
        rows = json.loads(to_utf8(content))
    except (ValueError, RecursionError):
        raise InputError("it is not JSON, or it is cut short; download it again") from None
    if not isinstance(rows, list):
        raise InputError("it is not from INMET's API, whose replies are JSON lists")
    return [row if isinstance(row, dict) else {} for row in rows]


def _time(row: Row) -> datetime | None:
    match = _STAMP.fullmatch(" ".join(str(row.get(field)).strip() for field in CLOCK_FIELDS))
    if not match or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
        return None
    year, month, day, hour = map(int, match.groups())
    try:
        return datetime(year, month, day, hour)
    except ValueError:
        return None


def _number(value: object) -> float | None:
    """NaN if the value is missing, None if it is not a number."""
    if value is None:
        return nan
    text = str(value)
    number = parse_number(text, "," if "," in text else ".")
    if number is None or abs(number) > np.finfo(np.float32).max.item():
        return None
    return nan if number in API.missing else number


def _records(
    code: str, rows: list[Row], columns: dict[str, Column], problems: list[str]
) -> list[Record]:
    values = {}
    for field, column in columns.items():
        numbers = [_number(row.get(field)) for row in rows]
        if None in numbers:
            example = quote(str(rows[numbers.index(None)][field]))
            problems.append(f"{numbers.count(None)} {field} value(s) are not numbers: {example}")
        if not np.isnan(found := np.array(numbers, np.float32)).all():
            values[column] = found
    time, site = np.array([row["time"] for row in rows], "datetime64[s]"), _site(code, rows)
    dates = time.astype("datetime64[D]").astype(time.dtype)
    records = station_records(site, Rows(time, dates, values), API_PRIORITY, problems)
    # Undated, the site ranks as a catalogue's: the zip decides where the station stands.
    return [replace(record, site=site) for record in records]


def _site(code: str, rows: list[Row]) -> Site:
    def given(field: str) -> Any:
        return next((row[field] for row in rows if row.get(field) not in (None, "")), None)

    def within(field: str, limit: float) -> float:
        number = _number(given(field))
        return number if number is not None and abs(number) <= limit else nan

    return Site(
        code=code,
        network="INMET",
        name=str(given("DC_NOME") or "").strip(),
        state=str(given("SG_ESTADO") or given("UF") or "").strip(),
        latitude=within("VL_LATITUDE", 90),
        longitude=within("VL_LONGITUDE", 180),
        elevation=within("VL_ALTITUDE", 9000),
    )
