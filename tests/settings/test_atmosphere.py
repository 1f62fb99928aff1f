import pytest
from pydantic import ValidationError

from radcore.settings.atmosphere import AtmosphereSettings


def test_a_station_keeps_what_it_does_not_override():
    settings = AtmosphereSettings(ozone=300, stations={"A001": {"aerosol": 0}})
    assert settings.of_station("A001") == {"aerosol": 0, "ozone": 300, "albedo": 0.18}


@pytest.mark.parametrize(
    "wrong",
    [
        {"aerosol": [0.1] * 11},
        {"aerosol": float("nan")},
        {"ozone": 0.27},
        {"albedo": [20] * 12},
        {"stations": {"A001": {"aerosols": 0.2}}},
        {"outputs": ["heating"]},
    ],
)
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(ValidationError):
        AtmosphereSettings(**wrong)
