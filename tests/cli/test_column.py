import re

import pytest
import typer
from typer.testing import CliRunner

from radcore.cli.column import column
from radcore.errors import RadcoreError


def run(*arguments):
    app = typer.Typer()
    app.command()(column)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def number_after(label, text):
    return float(re.search(f"{label}([\\d.]+)", text)[1])


def test_the_printed_budget_closes():
    text = run("--zenith", 60, "--albedo", 0, "--cloud-thickness", 0.3, "--cloud-cover", 0.5)
    absorbed = number_after("ground: ", text) + number_after("atmosphere: ", text)
    assert absorbed / 680.5 + number_after("reflectance: ", text) == pytest.approx(1, abs=1e-3)


def test_night_is_dark():
    assert number_after("ground: ", run("--zenith", 90)) == 0


def test_plot(tmp_path):
    run("--band", "visible", "--layers", 4, "--plot", tmp_path / "profile.png")
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")


def test_a_monsoon_sounding_is_wet(data):
    text = run("--sounding", data / "arm/assorted/twpsondewnpnC3.b1.20060121.051500.custom.cdf")
    assert 5 < number_after("^", text) < 7.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--atmosphere", "martian"], "must be one of tropical"),
        (["--cloud-cover", 0.5], "either --cloud-depth or --cloud-thickness"),
        (["--cloud-depth", 1, "--cloud-thickness", 1], "either --cloud-depth"),
        (["--cloud-depth", 1, "--cloud-type", "cirrus"], "must be one of stratocumulus-base"),
        (["--sounding", "absent.cdf"], "absent.cdf: No such file"),
        (["--plot", "absent/profile.png"], "cannot write absent/profile.png"),
    ],
)
def test_wrong_input_is_named(arguments, message):
    with pytest.raises(RadcoreError, match=message):
        run(*arguments)
