"""Published models of the longwave radiation that the sky sends to the ground.

Every model takes `temperature` in °C and `vapour_pressure` in hPa at screen level, and
`clearness_index` and `cloud_fraction` from 0 to 1, whatever units its paper uses. It returns W m-2.
Floats and NumPy, xarray or Dask arrays give the same kind back. Coefficients are keyword arguments.
"""

from radcore.physics.longwave.clear import (
    BRUNT_COEFFICIENTS,
    STEFAN_BOLTZMANN,
    blackbody,
    brunt,
    brutsaert,
    dilley_obrien,
    duarte,
    idso_jackson,
    lhomme,
    prata,
    swinbank,
)
from radcore.physics.longwave.cloudy import (
    aubinet_1,
    aubinet_2,
    aubinet_3,
    aubinet_4,
    crawford_duchon,
    duarte_cloudy_1,
    duarte_cloudy_2,
    gabathuler,
    lhomme_cloudy,
    unsworth_monteith,
)
from radcore.physics.longwave.delgado import (
    DELGADO_COEFFICIENTS,
    delgado_1,
    delgado_2,
    delgado_3,
    delgado_4,
    delgado_humidity,
    qin_temperature,
)
from radcore.physics.longwave.ocean import (
    martin_palmer,
    viswanadham_brunt,
    viswanadham_linear,
    viswanadham_power,
)
from radcore.physics.longwave.registry import CLOUD_CORRECTIONS, MODELS

__all__ = [
    "BRUNT_COEFFICIENTS",
    "CLOUD_CORRECTIONS",
    "DELGADO_COEFFICIENTS",
    "MODELS",
    "STEFAN_BOLTZMANN",
    "aubinet_1",
    "aubinet_2",
    "aubinet_3",
    "aubinet_4",
    "blackbody",
    "brunt",
    "brutsaert",
    "crawford_duchon",
    "delgado_1",
    "delgado_2",
    "delgado_3",
    "delgado_4",
    "delgado_humidity",
    "dilley_obrien",
    "duarte",
    "duarte_cloudy_1",
    "duarte_cloudy_2",
    "gabathuler",
    "idso_jackson",
    "lhomme",
    "lhomme_cloudy",
    "martin_palmer",
    "prata",
    "qin_temperature",
    "swinbank",
    "unsworth_monteith",
    "viswanadham_brunt",
    "viswanadham_linear",
    "viswanadham_power",
]
