"""Hourly weather as the one-minute samples that ARM and SONDA record."""

import numpy as np

from radcore.physics.sun import cos_zenith
from radcore.series import Arrays, Series

STATES = ("air_temperature", "relative_humidity", "air_pressure", "wind_speed")


def minutes(series: Series) -> tuple[np.ndarray, Arrays]:
    """Stamps and values of the minutes from the series' first stamp up to before its last.

    States pass through the hourly readings; fluxes and rain add up to the hourly values.
    """
    count = len(series.time)
    time = series.time[0] + np.arange(-59, 60 * count - 59).astype("timedelta64[m]")
    position = np.arange(-59, 60 * count - 59) / 60

    def between(hourly: np.ndarray, lag: float = 0) -> np.ndarray:
        return np.interp(position + lag, np.arange(count), hourly)

    station = series.station
    middle = time - np.timedelta64(30, "s")
    mu = np.maximum(cos_zenith(middle, station.latitude, station.longitude), 0)
    hourly_mu = np.repeat(np.maximum(mu.reshape(-1, 60).mean(1), 1e-6), 60)
    values = {name: between(series[name]) for name in STATES} | {
        "wind_direction": between(np.unwrap(series["wind_direction"], period=360)) % 360,
        "precipitation": np.repeat(series["precipitation"] / 60, 60),
        "longwave_down": between(series["longwave_down"], lag=0.5),
        "shortwave_down": np.repeat(series["shortwave_down"], 60) * mu / hourly_mu,
        "shortwave_diffuse": np.repeat(series["shortwave_diffuse"], 60) * mu / hourly_mu,
        "shortwave_direct_normal": np.repeat(series["shortwave_direct"], 60) * (mu > 0) / hourly_mu,
    }
    return time[59:-1], {name: samples[59:-1] for name, samples in values.items()}
