"""Settings of the longwave estimate."""

from pydantic import Field

from radcore.settings.section import Section


class LongwaveSettings(Section):
    """Which model estimates `longwave_down`, and whether pyrgeometers calibrate it."""

    model: str = Field(
        "auto",
        description="A name of `radcore.physics.longwave.MODELS`, such as `prata`, or `radcore` "
        "for the default. `auto` takes the best in cross-validation where there is a "
        "pyrgeometer, and the default elsewhere.",
    )
    cloud_correction: str = Field(
        "crawford_duchon",
        description="What turns a clear-sky model into an all-sky one: a name of "
        "`radcore.physics.longwave.CLOUD_CORRECTIONS`.",
    )
    calibrate: bool = Field(
        True,
        description="Use coefficients fitted to the run's pyrgeometers. If false, every station "
        "uses the published ones; the fits are still scored.",
    )
