import pytest

import radcore


@pytest.mark.parametrize(
    ("latest", "message"),
    [
        (None, "no release at"),
        ("<html>", "damaged"),
        ('{"format": 1, "release": "../../elsewhere"}', "damaged"),
        ('{"format": 99, "release": "20400101T000000Z-ab"}', "Upgrade radcore"),
    ],
)
def test_a_missing_damaged_or_newer_pointer_is_explained(tmp_path, latest, message):
    if latest:
        (tmp_path / "latest.json").write_text(latest)
    with pytest.raises(radcore.RadcoreError, match=message):
        radcore.open(tmp_path)
