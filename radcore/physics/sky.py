"""Delgado's (2019) classes of sky, as values of `radcore.flags.SkyClass`."""

import numpy as np

from radcore.flags import SkyClass
from radcore.physics.air import Values

__all__ = ["day_class", "night_class"]


def day_class(clearness_index: Values) -> Values:
    """Overcast under 0.30, partly cloudy under 0.45, mostly clear under 0.60, else clear.

    Table 8. NaN gives `SkyClass.UNKNOWN`.
    """
    steps = sum(1 * (clearness_index >= limit) for limit in (0.30, 0.45, 0.60))
    return np.isfinite(clearness_index) * (int(SkyClass.OVERCAST) + steps)


def night_class(emissivity: Values) -> Values:
    """Overcast above an emissivity L / σT⁴ of 0.9, clear under 0.8, else partly cloudy.

    Table 9. A class taken from measured longwave is for analysis: a model that uses it to estimate
    the same longwave has seen the answer.
    """
    return (
        int(SkyClass.OVERCAST) * (emissivity > 0.9)
        + int(SkyClass.PARTLY_CLOUDY) * ((emissivity <= 0.9) & (emissivity >= 0.8))
        + int(SkyClass.CLEAR) * (emissivity < 0.8)
    )
