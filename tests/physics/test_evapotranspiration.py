"""The examples are those of FAO-56, whose radiation is in MJ m-2."""

import dask.array
import numpy as np
import pytest
import xarray as xr
from pytest import approx

from radcore.physics import evapotranspiration as fao
from radcore.physics.air import standard_pressure, vapour_pressure

DAY, HOUR = fao.MEGAJOULES_PER_DAY, fao.MEGAJOULES_PER_HOUR


def test_examples_8_and_9_sun_at_20_south():
    assert fao.daily_extraterrestrial(-20, 246) * DAY == approx(32.2, abs=0.05)
    assert fao.daylight_hours(-20, 246) == approx(11.7, abs=0.05)


def test_examples_10_to_12_radiation_in_rio_de_janeiro():
    top = fao.daily_extraterrestrial(-22.9, 135)
    shortwave = fao.shortwave_from_sunshine(220 / 31 / fao.daylight_hours(-22.9, 135), top)
    net = fao.daily_net_radiation(
        19.1, 25.1, 21, shortwave, shortwave / fao.clear_sky_radiation(top, 0)
    )
    assert (shortwave * DAY, net * DAY) == approx((14.5, 7.6), abs=0.06)


def test_example_14_wind():
    assert fao.wind_at_2m(3.2, 10) == approx(2.39, abs=0.005)
    assert fao.wind_at_2m(3.2, 2) == approx(3.2, abs=0.001)


def test_example_15_radiation_from_temperature_in_lyon():
    top = fao.daily_extraterrestrial(45.72, 196)
    assert fao.shortwave_from_temperature(14.8, 26.6, top) * DAY == approx(22.3, abs=0.05)


def test_example_17_bangkok():
    eto = fao.daily_penman_monteith(25.6, 34.8, 28.5, (14.33 - 0.14) / DAY, 2, 1013)
    assert eto == approx(5.72, abs=0.01)


def test_example_18_uccle():
    top = fao.daily_extraterrestrial(50.8, 187)
    shortwave = fao.shortwave_from_sunshine(9.25 / fao.daylight_hours(50.8, 187), top)
    relative = shortwave / fao.clear_sky_radiation(top, 100)
    net = fao.daily_net_radiation(12.3, 21.5, 14.09, shortwave, relative)
    wind = fao.wind_at_2m(10 / 3.6, 10)
    eto = fao.daily_penman_monteith(12.3, 21.5, 14.09, net, wind, standard_pressure(100))
    assert (net * DAY, eto) == approx((13.28, 3.88), abs=0.01)


@pytest.mark.parametrize(
    ("air", "wind", "shortwave", "relative", "net", "eto"),
    [((38, 52), 3.3, 2.450, 0.922, 1.749, 0.63), ((28, 90), 1.9, 0, 0.8, -0.100, 0.0)],
)
def test_example_19_hours_in_ndiaye(air, wind, shortwave, relative, net, eto):
    state = air[0], vapour_pressure(*air)
    flux = fao.hourly_net_radiation(*state, shortwave / HOUR, relative)
    assert flux * HOUR == approx(net, abs=0.001)
    assert fao.hourly_penman_monteith(*state, flux, wind, 1012) == approx(eto, abs=0.005)


@pytest.mark.parametrize(("reference", "name"), [(fao.ASCE_SHORT, "eto"), (fao.ASCE_TALL, "etr")])
@pytest.mark.parametrize(("shortwave", "hour"), [(2.45, 15), (0.0, 3)])
def test_hourly_asce_references_agree_with_refet(reference, name, shortwave, hour):
    import refet

    vapour = vapour_pressure(38, 52)
    peer = refet.Hourly(
        tmean=38, ea=vapour / 10, rs=shortwave, uz=3.3, zw=2, elev=8, lat=16.22, lon=-16.25,
        doy=274, time=hour,
    )  # fmt: skip
    eto = fao.hourly_penman_monteith(38, vapour, peer.rn / HOUR, 3.3, 1012, reference)
    assert eto == approx(getattr(peer, name)(), abs=0.001)


def test_lazy_arrays_stay_lazy():
    warm = xr.DataArray(dask.array.full(4, 30.0, chunks=2))
    for net, eto, air in (
        (fao.daily_net_radiation, fao.daily_penman_monteith, lambda t: (t - 10, t, 20)),
        (fao.hourly_net_radiation, fao.hourly_penman_monteith, lambda t: (t, 20)),
    ):
        lazy, plain = (eto(*air(t), net(*air(t), 250, t / 40), 2, 1000) for t in (warm, 30.0))
        assert isinstance(lazy.data, dask.array.Array)
        np.testing.assert_allclose(lazy.compute(scheduler="sync"), plain)
