import io
from types import SimpleNamespace

import numpy as np
import pandas as pd

from radcore.folder import Folder
from radcore.pipeline.skill import as_lines, published_lines, skill_table
from radcore.spreadsheet import restore_text
from radcore.stats.scores import COLUMNS, skill_row

CODES = ["nan", "=1+1", 'a "b",\nc', "'-x", "São"]


def rows():
    random = np.random.default_rng(0)
    labels = {"variable": "eto", "method": "m", "validation": "none"}
    return [
        skill_row(*random.random((2, pairs)), station=code, task=task, **labels)
        for code in CODES
        for task in ("gapfill", "eto")
        for pairs in (1, 9)
    ]


def test_pandas_reads_back_every_label_and_score():
    content = skill_table(as_lines(rows()))
    table = pd.read_csv(io.BytesIO(content), keep_default_na=False, na_values=[""])
    assert "'=1+1" in set(table.station)
    expected = pd.DataFrame(rows(), columns=COLUMNS).sort_values(["station", "task"], kind="stable")
    pd.testing.assert_frame_equal(
        restore_text(table).fillna({"c_class": ""}), expected.reset_index(drop=True), atol=6e-5
    )


def test_kept_lines_give_the_same_file(tmp_path):
    content, folder = skill_table(as_lines(rows())), Folder.at(tmp_path)
    folder.write("skill.csv", content)
    kept = list(published_lines(SimpleNamespace(folder=folder)))
    assert kept == sorted(as_lines(rows()))
    assert skill_table(kept) == content
