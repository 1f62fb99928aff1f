import numpy as np

from radcore.gapfill.climate import climatology, clock

TIME = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[h]")


def test_a_year_gives_its_cycles_back_and_a_warm_spell_makes_no_season():
    harmonics, hours = clock(TIME), np.arange(len(TIME))
    cycles = 20 + 5 * np.cos(2 * np.pi * hours / 24 + 1) + 4 * np.cos(2 * np.pi * hours / 8766)
    np.testing.assert_allclose(climatology(cycles, harmonics) @ harmonics.basis, cycles, atol=0.05)

    spell = np.where(hours < 480, 20 + hours / 48, np.nan)
    assert np.ptp(climatology(spell, harmonics) @ harmonics.basis) < 1
