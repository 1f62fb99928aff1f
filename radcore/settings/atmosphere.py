"""What the solar engine assumes about the air and the ground."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from radcore.settings.section import Section

_MONTHS = Field(min_length=12, max_length=12)
_Depth: TypeAlias = Annotated[float, Field(ge=0, le=5)]
_Dobson: TypeAlias = Annotated[float, Field(ge=50, le=700)]
_Fraction: TypeAlias = Annotated[float, Field(ge=0, le=1)]

# Each is one number, or twelve from January to December.
Aerosol: TypeAlias = _Depth | Annotated[tuple[_Depth, ...], _MONTHS]
Ozone: TypeAlias = _Dobson | Annotated[tuple[_Dobson, ...], _MONTHS]
Albedo: TypeAlias = _Fraction | Annotated[tuple[_Fraction, ...], _MONTHS]


class StationAtmosphere(Section):
    """One station's overrides. Whatever is left out keeps the network's value."""

    aerosol: Aerosol | None = Field(default=None, description="This station's `aerosol`.")
    ozone: Ozone | None = Field(default=None, description="This station's `ozone`.")
    albedo: Albedo | None = Field(default=None, description="This station's `albedo`.")


class AtmosphereSettings(Section):
    """The clear atmosphere and the ground under it."""

    aerosol: Aerosol = Field(
        0.1, description="Aerosol optical depth at 550 nm: one value, or twelve monthly ones."
    )
    ozone: Ozone = Field(
        270.0, description="Ozone column in Dobson units: one value, or twelve monthly ones."
    )
    albedo: Albedo = Field(
        0.18, description="Albedo of the land around a station: one value, or twelve monthly ones."
    )
    stations: dict[str, StationAtmosphere] = Field(
        default={}, description="`aerosol`, `ozone` or `albedo` of single stations, by code."
    )
    outputs: tuple[Literal["planetary_reflectance", "shortwave_absorbed"], ...] = Field(
        (), description="Extra hourly variables: `planetary_reflectance`, `shortwave_absorbed`."
    )

    def of_station(self, code: str) -> dict[str, float | tuple[float, ...]]:
        """The `aerosol`, `ozone` and `albedo` that hold at a station."""
        network = {name: getattr(self, name) for name in StationAtmosphere.model_fields}
        return network | self.stations.get(code, StationAtmosphere()).model_dump(exclude_none=True)
