import io

import pandas as pd

from radcore.spreadsheet import restore_text, to_csv


def test_formulas_are_disarmed_and_restored_and_numbers_are_left_alone():
    table = pd.DataFrame({"name": ["=1+1", "@x", "-y", "'=z", "d'Oeste"], "value": [-1.5] * 5})
    read = pd.read_csv(io.BytesIO(to_csv(table)))
    assert list(read["name"]) == ["'=1+1", "'@x", "'-y", "''=z", "d'Oeste"]
    pd.testing.assert_frame_equal(restore_text(read), table)
