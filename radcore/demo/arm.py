"""A series as ARM's daily netCDF files of the met and skyrad60s datastreams."""

import io

import numpy as np
from scipy.io import netcdf_file

from radcore.demo.minutes import minutes
from radcore.series import Arrays, Series
from radcore.station import Station

MISSING = np.float32(-9999)
MINUTES_PER_DAY = 1440

#: For each stream and ARM variable: our name, ARM's unit, and the factor that converts to it.
STREAMS: dict[str, dict[str, tuple[str, str, float]]] = {
    "met": {
        "temp_mean": ("air_temperature", "degC", 1),
        "rh_mean": ("relative_humidity", "%", 1),
        "atmos_pressure": ("air_pressure", "kPa", 0.1),
        "wspd_arith_mean": ("wind_speed", "m/s", 1),
        "wspd_vec_mean": ("wind_speed", "m/s", 1),
        "wdir_vec_mean": ("wind_direction", "degree", 1),
        "tbrg_precip_total": ("precipitation", "mm", 1),
        "tbrg_precip_total_corr": ("precipitation", "mm", 1),
    },
    "skyrad60s": {
        "down_short_hemisp": ("shortwave_down", "W/m^2", 1),
        "down_short_diffuse_hemisp": ("shortwave_diffuse", "W/m^2", 1),
        "short_direct_normal": ("shortwave_direct_normal", "W/m^2", 1),
        "down_long_hemisp1": ("longwave_down", "W/m^2", 1),
        "down_long_hemisp2": ("longwave_down", "W/m^2", 1),
    },
}


def arm_files(series: Series) -> dict[str, bytes]:
    """Files by name, for a series that runs from one UTC midnight to another, both included.

    The station's code is the site and the facility, such as `synM1`.
    """
    time, values = minutes(series)
    code = series.station.code
    files = {}
    for first in range(0, len(time), MINUTES_PER_DAY):
        day = time[first].astype("datetime64[D]")
        samples = {name: v[first : first + MINUTES_PER_DAY] for name, v in values.items()}
        for stream in STREAMS:
            name = f"{code[:3]}{stream}{code[3:]}.b1.{day.item():%Y%m%d}.000000.cdf"
            files[name] = _day_file(series.station, stream, day, samples)
    return files


def _day_file(station: Station, stream: str, day: np.datetime64, samples: Arrays) -> bytes:
    buffer = io.BytesIO()
    site, facility = station.code[:3], station.code[3:]
    with netcdf_file(buffer, "w") as file:

        def add(name: str, values: np.ndarray, **attributes: object) -> None:
            variable = file.createVariable(name, values.dtype, ("time",) * values.ndim)
            variable[...] = values
            for key, value in attributes.items():
                setattr(variable, key, value)

        file.site_id, file.facility_id, file.platform_id = site, facility, stream
        file.datastream, file.data_level = f"{site}{stream}{facility}.b1", "b1"
        file.location_description = station.name
        file.averaging_interval = "60 seconds"
        file.qc_bit_1_description = "Value is equal to missing_value."
        file.qc_bit_1_assessment = "Bad"
        file.createDimension("time", MINUTES_PER_DAY)
        epoch = day.astype("datetime64[s]").astype(np.int32)
        add("base_time", np.array(epoch), units="seconds since 1970-1-1 0:00:00 0:00")
        for name in ("time_offset", "time"):
            add(name, 60.0 * np.arange(MINUTES_PER_DAY), units=f"seconds since {day} 00:00:00 0:00")
        for name, (ours, units, factor) in STREAMS[stream].items():
            absent = np.isnan(samples[ours])
            values = np.where(absent, MISSING, samples[ours] * factor).astype(np.float32)
            add(name, values, units=units, missing_value=MISSING)
            add(f"qc_{name}", absent.astype(np.int32), units="unitless")
        add("lat", np.array(station.latitude, np.float32), units="degree_N")
        add("lon", np.array(station.longitude, np.float32), units="degree_E")
        add("alt", np.array(station.elevation, np.float32), units="m")
        file.flush()
        return buffer.getvalue()
