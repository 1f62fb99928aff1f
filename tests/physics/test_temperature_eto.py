from pytest import approx

from radcore.physics.evapotranspiration import MEGAJOULES_PER_DAY as DAY
from radcore.physics.temperature_eto import hargreaves_samani, zanetti_eto, zanetti_net_radiation


def test_hargreaves_in_example_20_of_fao_56():
    assert hargreaves_samani(14.8, 26.6, 40.55 / DAY) == approx(5.0, abs=0.05)


def test_zanettis_equations_5_and_6():
    net = zanetti_net_radiation(20, 30, 35 / DAY)
    assert (net * DAY, zanetti_eto(20, 30, net)) == approx((11.05, 4.08), abs=0.005)


def test_zanettis_weight_under_16_degrees():
    assert zanetti_eto(5, 15, 2.45 / DAY, a=0, b=1) == approx(0.407 + 0.145, abs=0.001)
