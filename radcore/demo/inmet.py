"""A series as INMET's files: the portal's hourly form, and BDMEP's daily one."""

from dataclasses import dataclass

import numpy as np

from radcore.demo.text import numbers, rows
from radcore.physics.sun import hourly_sun
from radcore.series import Arrays, Series

KILOJOULES_PER_WATT_HOUR = 3.6
SUNSHINE_THRESHOLD = 120.0  # W m-2 normal to the beam, the WMO's definition of sunshine

PORTAL_COLUMNS = {
    "precipitation": "PRECIPITAÇÃO TOTAL, HORÁRIO (mm)",
    "air_pressure": "PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB)",
    "air_pressure_max": "PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB)",
    "air_pressure_min": "PRESSÃO ATMOSFERICA MIN. NA HORA ANT. (AUT) (mB)",
    "shortwave_down": "RADIACAO GLOBAL (KJ/m²)",
    "air_temperature": "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C)",
    "dew_point": "TEMPERATURA DO PONTO DE ORVALHO (°C)",
    "air_temperature_max": "TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C)",
    "air_temperature_min": "TEMPERATURA MÍNIMA NA HORA ANT. (AUT) (°C)",
    "dew_point_max": "TEMPERATURA ORVALHO MAX. NA HORA ANT. (AUT) (°C)",
    "dew_point_min": "TEMPERATURA ORVALHO MIN. NA HORA ANT. (AUT) (°C)",
    "relative_humidity_max": "UMIDADE REL. MAX. NA HORA ANT. (AUT) (%)",
    "relative_humidity_min": "UMIDADE REL. MIN. NA HORA ANT. (AUT) (%)",
    "relative_humidity": "UMIDADE RELATIVA DO AR, HORARIA (%)",
    "wind_direction": "VENTO, DIREÇÃO HORARIA (gr) (° (gr))",
    "wind_gust": "VENTO, RAJADA MAXIMA (m/s)",
    "wind_speed": "VENTO, VELOCIDADE HORARIA (m/s)",
}


@dataclass(frozen=True)
class Dialect:
    """What differs between the portal's three spellings."""

    region: str
    station: str
    founded: str
    clock_header: str = "Data;Hora UTC"
    date_separator: str = "/"
    hour: str = "{}00 UTC"
    missing: str = ""


#: By the year for which each is usual.
DIALECTS = {
    2018: Dialect(
        "REGIÃO",
        "ESTAÇÃO",
        "DATA DE FUNDAÇÃO (YYYY-MM-DD):;2000-01-01",
        clock_header="DATA (YYYY-MM-DD);HORA (UTC)",
        date_separator="-",
        hour="{}:00",
        missing="-9999",
    ),
    2019: Dialect("REGI?O", "ESTAC?O", "DATA DE FUNDAC?O:;01/01/00"),
    2020: Dialect("REGIAO", "ESTACAO", "DATA DE FUNDACAO:;01/01/00"),
}


def portal_name(series: Series) -> str:
    """The name that the portal gives to a file of this station and period."""
    station = series.station
    first, last = (f"{stamp.item():%d-%m-%Y}" for stamp in series.time[[0, -1]])
    return f"INMET_SE_{station.state or 'MG'}_{station.code}_{station.name}_{first}_A_{last}.CSV"


def portal_file(series: Series, dialect: int = 2020) -> bytes:
    """The series in one of `DIALECTS`, at INMET's precision. Absent variables are left blank."""
    station, style = series.station, DIALECTS[dialect]
    place = np.array([station.latitude, station.longitude, station.elevation])
    latitude, longitude, elevation = numbers(place, 8, point=",")
    head = [
        f"{style.region}:;SE",
        f"UF:;{station.state or 'MG'}",
        f"{style.station}:;{station.name}",
        f"CODIGO (WMO):;{station.code}",
        f"LATITUDE:;{latitude}",
        f"LONGITUDE:;{longitude}",
        f"ALTITUDE:;{elevation}",
        style.founded,
        ";".join([style.clock_header, *PORTAL_COLUMNS.values(), ""]),
    ]
    stamps = np.datetime_as_string(series.time, "h").tolist()
    columns = [
        [stamp[:10].replace("-", style.date_separator) for stamp in stamps],
        [style.hour.format(stamp[11:]) for stamp in stamps],
        *(_portal_column(series, name, style.missing) for name in PORTAL_COLUMNS),
    ]
    return ("\n".join(head) + "\n" + rows(columns, ";", ";\n")).encode("latin-1")


def _portal_column(series: Series, name: str, missing: str) -> list[str]:
    values = series[name]
    if name == "shortwave_down":  # The portal leaves the night blank.
        values = np.where(values == 0, np.nan, values * KILOJOULES_PER_WATT_HOUR)
    whole = name.startswith(("relative_humidity", "wind_direction"))
    return numbers(values, 0 if whole else 1, missing, ",")


def conventional_file(series: Series) -> bytes:
    """BDMEP's daily file of a staffed station, from a series of whole UTC days."""
    station = series.station
    dates = np.datetime_as_string(series.time[::24], "D").tolist()
    daily = _observer_days(series)
    head = [
        f"Nome: {station.name}",
        f"Codigo Estacao: {station.code}",
        f"Latitude: {station.latitude}",
        f"Longitude: {station.longitude}",
        f"Altitude: {station.elevation}",
        "Situacao: Operante",
        f"Data Inicial: {dates[0]}",
        f"Data Final: {dates[-1]}",
        "Periodicidade da Medicao: Diaria",
        "",
        ";".join(["Data Medicao", *daily, ""]),
    ]
    columns = [dates, *(numbers(values, 1, "null", ",") for values in daily.values())]
    return ("\n".join(head) + "\n" + rows(columns, ";", ";\n")).encode()


def _observer_days(series: Series) -> Arrays:
    """Each daily value over BDMEP's own window, which is not the local day."""

    def days(values: np.ndarray, last_hour: int) -> np.ndarray:
        """A row for each date: the 24 stamps that end at `last_hour` UTC of that date."""
        padded = np.pad(values.astype(float), 24, constant_values=np.nan)
        return padded[last_hour + 1 :][: len(values)].reshape(-1, 24)

    sun = hourly_sun(series.time, series.station.latitude, series.station.longitude)
    beam = series["shortwave_direct"] / np.maximum(sun.mu0, 0.05)
    sunshine = sun.daylight * np.clip((beam - SUNSHINE_THRESHOLD) / 500, 0, 1)
    return {
        "INSOLACAO TOTAL, DIARIO(h)": days(sunshine, 24).sum(1),
        "PRECIPITACAO TOTAL, DIARIO(mm)": days(series["precipitation"], 12).sum(1),
        "TEMPERATURA MAXIMA, DIARIA(°C)": days(series["air_temperature_max"], 23).max(1),
        "TEMPERATURA MEDIA COMPENSADA, DIARIA(°C)": days(series["air_temperature"], 24).mean(1),
        "TEMPERATURA MINIMA, DIARIA(°C)": days(series["air_temperature_min"], 12).min(1),
        "UMIDADE RELATIVA DO AR, MEDIA DIARIA(%)": days(series["relative_humidity"], 24).mean(1),
        "VENTO, VELOCIDADE MEDIA DIARIA(m/s)": days(series["wind_speed"], 24).mean(1),
    }
