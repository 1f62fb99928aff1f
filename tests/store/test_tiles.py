import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radcore.errors import StoreError
from radcore.folder import Folder
from radcore.station import Station
from radcore.store.parts import read_parts, write_parts
from radcore.store.tiles import Span, Window, cut_tile, with_halo, year_span

STATION = Station("X", "", "", 0, 0, 0)
WHOLE = Span(year_span(2023).start, year_span(2024).stop)


def layer(work, name, values):
    arrays = {"hour": values.astype(np.float32), "flag": np.ones(WHOLE.size, np.int8)}
    return {
        ("X", year): write_parts(work, f"{name}/{year}", cut_tile(arrays, WHOLE, year))
        for year in WHOLE.years
    }


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    work = Folder.at(tmp_path_factory.mktemp("work"))
    return work, layer(work, "hours", np.arange(WHOLE.start, WHOLE.stop))


@given(st.integers(WHOLE.start, WHOLE.stop - 1), st.integers(1, 20_000))
def test_any_window_gives_back_its_hours_and_blanks_beyond(stored, start, size):
    work, tiles = stored
    series = Window.over(STATION, Span(start, start + size), tiles).load(work)
    hours = series.time.astype(int)
    np.testing.assert_array_equal(series["hour"], np.where(hours < WHOLE.stop, hours, np.nan))
    np.testing.assert_array_equal(series["flag"], hours < WHOLE.stop)


@pytest.mark.parametrize(("day", "touched"), [(3, True), (100, False)])
def test_a_year_depends_only_on_the_edge_of_the_next(stored, day, touched):
    work, tiles = stored
    revised = np.arange(WHOLE.start, WHOLE.stop)
    revised[(365 + day) * 24] = 0
    windows = [
        Window.over(STATION, with_halo(2023), t) for t in (tiles, layer(work, "new", revised))
    ]
    assert (repr(windows[0]) != repr(windows[1])) == touched


def test_a_window_takes_one_request_for_each_tile(s3):
    work = Folder.at(s3.bucket)
    tiles = layer(work, "hours", np.arange(WHOLE.start, WHOLE.stop))
    s3.log.clear()
    series = Window.over(STATION, with_halo(2024), tiles).load(work)
    assert np.nanmax(series["hour"]) == WHOLE.stop - 1
    assert len(s3.log) == 2


def test_a_damaged_part_is_never_read_as_data(tmp_path):
    work = Folder.at(tmp_path)
    (part,) = write_parts(work, "job", [{"x": np.arange(9.0)}])
    work.write("job", work.read("job")[:-1] + b"?")
    with pytest.raises(StoreError, match="damaged"):
        read_parts(work, [part])
    assert not work.exists("job")
