import numpy as np

from radcore.flags import SkyClass
from radcore.physics.sky import day_class, night_class


def test_day_classes_of_delgados_table_8():
    classes = day_class(np.array([np.nan, 0, 0.29, 0.30, 0.44, 0.45, 0.59, 0.60, 0.8]))
    assert classes.tolist() == [0, 1, 1, 2, 2, 3, 3, 4, 4]
    assert SkyClass(day_class(0.5)) is SkyClass.MOSTLY_CLEAR


def test_night_classes_of_table_9():
    assert night_class(np.array([np.nan, 0.95, 0.9, 0.8, 0.79])).tolist() == [0, 1, 2, 2, 4]
