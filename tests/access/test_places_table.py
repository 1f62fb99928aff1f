import pytest

from radcore.access.places_table import read_places


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("cells", "elevation"),
    [
        ("-15,790;-47,930;1.160", 1160),
        ("-15,790;-47,930;1\xa0160,5", 1160.5),
        ("-15,790;-47,930;1,160", 1.16),
        ("-15.790;-47.930;1,160", 1160),
        ("-15.790;-47.930;1.160", 1.16),
        ("-15.790;-47.930;546,5", 546.5),
    ],
)
def test_the_coordinates_show_how_to_read_an_elevation(tmp_path, encoding, cells, elevation):
    text = f"station;latitude;longitude;elevation\r\nSítio;{cells}\r\n"
    (tmp_path / "places.csv").write_bytes(text.encode(encoding))
    place = read_places(tmp_path / "places.csv").loc["Sítio"]
    assert (place.latitude, place.longitude, place.elevation) == (-15.79, -47.93, elevation)
