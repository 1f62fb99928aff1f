"""Settings of quality control."""

from pydantic import Field

from radcore.settings.section import Section


class QualitySettings(Section):
    """How observations are checked."""

    neighbours: int = Field(
        8, ge=0, le=30, description="Nearest stations that each station is compared with."
    )
    correct_drift: bool = Field(
        True, description="Correct a drifting pyranometer. If false, its values are only marked."
    )
