"""Downward longwave under any sky.

In the equations T is in kelvin, e in hPa, kt is the clearness index, n the cloud fraction and Lc
the flux under a clear sky.
"""

import numpy as np

from radcore.physics.air import ZERO_CELSIUS, Values, saturation_vapour_pressure
from radcore.physics.longwave.clear import PASCALS, blackbody
from radcore.physics.longwave.registry import cloud_correction, model


@cloud_correction
def crawford_duchon(clear: Values, temperature: Values, cloud_fraction: Values) -> Values:
    """L = (1 − n) Lc + n σT⁴ (Crawford and Duchon 1999)."""
    return clear + cloud_fraction * (blackbody(temperature) - clear)


@cloud_correction
def unsworth_monteith(
    clear: Values, temperature: Values, cloud_fraction: Values, *, k: float = 0.84
) -> Values:
    """L = (1 − k n) Lc + k n σT⁴ (Unsworth and Monteith 1975)."""
    return crawford_duchon(clear, temperature, k * cloud_fraction)


@cloud_correction
def duarte_cloudy_1(
    clear: Values, cloud_fraction: Values, *, k: float = 0.242, m: float = 0.583
) -> Values:
    """L = Lc (1 + k n^m), after Jacobs (Duarte and others 2006)."""
    return clear * (1 + k * cloud_fraction**m)


@cloud_correction
def duarte_cloudy_2(
    clear: Values,
    temperature: Values,
    cloud_fraction: Values,
    *,
    k: float = 0.990,
    m: float = 0.671,
) -> Values:
    """L = Lc (1 − n^m) + k n^m σT⁴, after Crawford and Duchon (Duarte and others 2006)."""
    cover = cloud_fraction**m
    return clear * (1 - cover) + k * cover * blackbody(temperature)


@cloud_correction
def lhomme_cloudy(
    clear: Values, cloud_fraction: Values, *, k: float = 1.37, m: float = 0.34
) -> Values:
    """L = Lc (k − m s), where s = 1 − n is global over clear-sky radiation (Lhomme 2007)."""
    return clear * (k - m * (1 - cloud_fraction))


def _sky(kelvin: Values) -> Values:
    return blackbody(kelvin - ZERO_CELSIUS)


@model
def aubinet_1(
    temperature: Values,
    clearness_index: Values,
    *,
    a: float = -29.0,
    b: float = 1.09,
    c: float = 19.9,
) -> Values:
    """L = σ (a + b T − c kt)⁴ (Aubinet 1994)."""
    return _sky(a + b * (temperature + ZERO_CELSIUS) - c * clearness_index)


@model
def aubinet_2(
    vapour_pressure: Values,
    clearness_index: Values,
    *,
    a: float = 154.0,
    b: float = 17.7,
    c: float = 9.93,
) -> Values:
    """L = σ (a + b ln(100 e) − c kt)⁴ (Aubinet 1994)."""
    return _sky(a + b * np.log(PASCALS * vapour_pressure) - c * clearness_index)


@model
def aubinet_3(
    temperature: Values,
    vapour_pressure: Values,
    clearness_index: Values,
    *,
    a: float = 94.0,
    b: float = 12.6,
    c: float = 13.0,
    d: float = 0.341,
) -> Values:
    """L = σ (a + b ln(100 e) − c kt + d T)⁴ (Aubinet 1994)."""
    humidity = b * np.log(PASCALS * vapour_pressure)
    return _sky(a + humidity - c * clearness_index + d * (temperature + ZERO_CELSIUS))


@model
def aubinet_4(
    temperature: Values,
    vapour_pressure: Values,
    clearness_index: Values,
    *,
    a: float = 0.682,
    b: float = 0.0352,
    c: float = 0.133,
) -> Values:
    """L = (a + b ln(100 e) + c ln(1 − kt)) σT⁴ (Aubinet 1994)."""
    emissivity = a + b * np.log(PASCALS * vapour_pressure) + c * np.log(1 - clearness_index)
    return emissivity * blackbody(temperature)


@model
def gabathuler(
    temperature: Values,
    vapour_pressure: Values,
    clearness_index: Values,
    *,
    a: float = 0.84,
    b: float = 68.0,
    c: float = 21.0,
) -> Values:
    """L = a (RH − b) + σ (T − c kt)⁴, with RH in % (Gabathuler and others 2001)."""
    humidity = 100 * vapour_pressure / saturation_vapour_pressure(temperature)
    return a * (humidity - b) + blackbody(temperature - c * clearness_index)
