"""Settings of disaggregation."""

from pydantic import Field

from radcore.settings.choices import Method
from radcore.settings.section import Section


class DisaggregationSettings(Section):
    """How daily extremes of temperature become hours."""

    method: Method = Field("learned", description="The curve drawn through the daily extremes.")
    reach_extremes: bool = Field(
        True,
        description="Move the learned curve's lowest and highest hours onto the reported extremes.",
    )
    min_days: int = Field(
        120, ge=30, description="Complete days that a station needs for a calibration of its own."
    )
