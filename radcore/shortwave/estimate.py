"""A station's clear sky, its cloud, and the parts of its global radiation."""

import numpy as np

from radcore.flags import Source
from radcore.model_inputs import measured, model_source, observed
from radcore.series import Arrays, Series
from radcore.settings.atmosphere import AtmosphereSettings
from radcore.shortwave.sky import SunlitHours, sunlit_hours
from radcore.twostream.retrieval import Closure, retrieve
from radcore.twostream.surface import SurfaceFluxes, surface_fluxes
from radcore.variables import MEASURED

_FITTED = Closure()
_LOW_SUN = 0.1  # μ₀ below which the clear-sky index says little about the hours beside it
_UNDEFINED_AT_NIGHT = "cloud_fraction", "cloud_optical_depth", "planetary_reflectance"
#: What quantum sensors read, over the engine's PAR. From `python -m benchmarks.fits.cloud_closure`.
PAR_FACTOR = 0.96

# Errors as standard deviations. `python -m benchmarks.accuracy.shortwave` shows their coverage.
_SENSOR_SD = 0.03  # of the global flux: how well three good radiometers agree
_SPLIT_SD = 0.28  # of √(direct · diffuse), which vanishes under overcast
_PAR_SD = 0.06  # of PAR
_LEAST_SD = 1.0  # W m-2
_CLOSED = 0.25  # W m-2 within which a measured part already adds up


def clear_sky(series: Series, settings: AtmosphereSettings) -> np.ndarray:
    """Hourly mean global flux under a cloudless sky in W m-2, and 0 at night."""
    hours = sunlit_hours(series, settings)
    flux = np.zeros(len(series.time), np.float32)
    flux[hours.index] = surface_fluxes(hours.skies).down * hours.incident
    return flux


def estimate_shortwave(
    series: Series, settings: AtmosphereSettings, closure: Closure = _FITTED
) -> Arrays:
    """The clear sky, the cloud and the parts of the global flux, with their flags.

    Direct and diffuse add up to the global flux in every hour. An hour depends on no more than the
    two beside it.
    """
    hours = sunlit_hours(series, settings)
    clear = surface_fluxes(hours.skies)
    estimates = _under_cloud(series, hours, clear, closure)
    estimates["shortwave_clear"] = clear.down * hours.incident
    estimated = hours.estimated | ~observed(series, "shortwave_down")[hours.index]

    result: Arrays = {}
    parts = "shortwave_direct", "shortwave_diffuse", "par_down"
    cloud = "cloud_fraction", "cloud_optical_depth"
    for name in ("shortwave_clear", *parts, *cloud, *settings.outputs):
        from_estimates = hours.estimated if name == "shortwave_clear" else estimated
        result |= _on_all_hours(name, estimates, from_estimates, hours.index, len(series.time))
    _keep_measured(series, "par_down", measured(series, "par_down"), result)
    _close_parts(series, hours, result)
    return result


def _under_cloud(
    series: Series, hours: SunlitHours, clear: SurfaceFluxes, closure: Closure
) -> Arrays:
    """Every estimate of the sunlit hours, NaN where the global flux is unknown."""
    given = series["shortwave_down"][hours.index].astype(float)
    known = np.isfinite(given)
    clear_flux = clear.down * hours.incident
    total = np.where(known, np.maximum(given, 0), clear_flux)
    cover, depth, engine = retrieve(hours.skies, clear, total / hours.incident, closure)

    trusted = known & measured(series, "shortwave_down")[hours.index]
    index_drop = _index_drop(
        total / clear_flux, hours.index, trusted & (hours.skies.mu0 > _LOW_SUN)
    )
    beam_share = closure.beam_share(index_drop) * hours.incident
    # Whatever exceeds the clear sky is diffuse: it comes from the bright sides of clouds.
    direct = np.minimum(engine.direct * beam_share, total)
    par_share = PAR_FACTOR * engine.par / engine.down
    absorbed = 1 - engine.reflected - (1 - hours.skies.albedo) * engine.down

    # An estimated global flux hands on its error: see what one deviation either way would do.
    total_sd = np.nan_to_num(series["shortwave_down_sd"][hours.index])
    shifts = np.clip([total - total_sd, total + total_sd], 0, np.maximum(clear_flux, total)) - total
    opening = closure.open_sky((total + shifts) / clear_flux) - closure.open_sky(total / clear_flux)
    direct_shifts = opening * clear.direct * beam_share
    split_variance = _SPLIT_SD**2 * direct * (total - direct) + (_SENSOR_SD * total) ** 2
    estimates = {
        "shortwave_direct": direct,
        "shortwave_direct_sd": np.sqrt(split_variance + np.mean(direct_shifts**2, 0)),
        "shortwave_diffuse": total - direct,
        "shortwave_diffuse_sd": np.sqrt(split_variance + np.mean((shifts - direct_shifts) ** 2, 0)),
        "par_down": par_share * total,
        "par_down_sd": par_share * np.hypot(_PAR_SD * total, total_sd),
        "cloud_fraction": cover,
        "cloud_optical_depth": depth,
        "planetary_reflectance": engine.reflected,
        "shortwave_absorbed": absorbed * hours.incident,
    }
    return {name: np.where(known, values, np.nan) for name, values in estimates.items()}


def _index_drop(index: np.ndarray, hour: np.ndarray, trusted: np.ndarray) -> np.ndarray:
    """How far the mean clear-sky index of the trusted adjacent hours lies below each hour's."""
    adjacent = (np.diff(hour) == 1) & trusted[1:] & trusted[:-1]
    rise = np.where(adjacent, np.diff(index), 0)
    drop, count = np.zeros((2, len(index)))
    drop[1:] += rise
    drop[:-1] -= rise
    count[1:] += adjacent
    count[:-1] += adjacent
    return np.clip(drop / np.maximum(count, 1), 0, 1)


def _on_all_hours(
    name: str, estimates: Arrays, from_estimates: np.ndarray, index: np.ndarray, length: int
) -> Arrays:
    """A variable of the sunlit hours and its companions, on the whole time axis."""
    values = np.full(length, np.nan if name in _UNDEFINED_AT_NIGHT else 0, np.float32)
    source = np.full(length, Source.NIGHT, np.int8)
    values[index] = estimates[name]
    source[index] = model_source(estimates[name], ~from_estimates)
    source[np.isnan(values)] = Source.MISSING
    result: Arrays = {name: values, f"{name}_source": source}
    if name in MEASURED:
        result[f"{name}_sd"] = np.zeros(length, np.float32)
        result[f"{name}_sd"][index] = np.hypot(estimates[f"{name}_sd"], _LEAST_SD)
    return result


def _close_parts(series: Series, hours: SunlitHours, result: Arrays) -> None:
    """Split the global flux by a measured part where there is one, and at night call it diffuse.

    Three radiometers never add up exactly. The direct flux gives way, since the global one's
    cosine error belongs to the beam. A measurement that the split leaves as it is keeps its flags.
    """
    pair = direct_name, diffuse_name = "shortwave_direct", "shortwave_diffuse"
    total, top = series["shortwave_down"], np.zeros(len(series.time), np.float32)
    top[hours.index] = hours.incident
    has_direct, has_diffuse = (measured(series, name) for name in pair)
    sunless = (total < 0) | ((top == 0) & (total > 0))  # a sensor's offset, or twilight
    at = np.flatnonzero(sunless | ((has_direct | has_diffuse) & np.isfinite(total)))
    total = total[at]
    direct = np.where(has_diffuse[at], total - series[diffuse_name][at], series[direct_name][at])
    direct = np.clip(np.nan_to_num(direct), 0, np.clip(total, 0, top[at]))
    total_sd = np.nan_to_num(series["shortwave_down_sd"][at])
    sd = np.sqrt((_SENSOR_SD * total) ** 2 + total_sd**2 + _LEAST_SD**2)
    inputs_observed = observed(series, "shortwave_down")[at]
    source = np.where(inputs_observed, Source.DERIVED, Source.MODELLED_FROM_ESTIMATES)
    for name, values in zip(pair, (direct, total - direct), strict=True):
        result[name][at], result[f"{name}_source"][at], result[f"{name}_sd"][at] = (
            values,
            source,
            sd,
        )
        unchanged = measured(series, name)
        unchanged[at] &= np.abs(series[name][at] - values) <= _CLOSED
        _keep_measured(series, name, unchanged, result)


def _keep_measured(series: Series, name: str, at: np.ndarray, result: Arrays) -> None:
    result[name][at] = series[name][at]
    result[f"{name}_source"][at] = series.flags(f"{name}_source")[at]
    result[f"{name}_sd"][at] = np.nan_to_num(series[f"{name}_sd"][at])
