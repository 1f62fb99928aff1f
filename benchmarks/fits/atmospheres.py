"""Derive radcore/twostream/atmospheres.json: the AFGL atmospheres as amounts in layers."""

import json
from pathlib import Path

import numpy as np

import radcore.twostream
from benchmarks.data import DATA
from radcore.twostream import Profile

NAMES = {
    "a": "tropical",
    "b": "midlatitude-summer",
    "c": "midlatitude-winter",
    "d": "subarctic-summer",
    "e": "subarctic-winter",
    "f": "us-standard",
}
# Fractions of the ground pressure: closer where the ozone is, then equal steps.
LEVELS = np.concatenate([[0, 0.001, 0.002, 0.004, 0.008, 0.016], np.arange(1, 33) / 32])


def layered(path: Path) -> Profile:
    """Integrate a table's mole fractions, which change exponentially between its levels."""
    table = np.genfromtxt(path, delimiter=",", names=True)[::-1]
    fine = np.geomspace(table["p"][0], table["p"][-1], 20_000)
    middle = np.log(fine[1:] * fine[:-1]) / 2
    water, ozone = (
        1e-6 * np.exp(np.interp(middle, np.log(table["p"]), np.log(table[gas])))
        for gas in ("H2O", "O3")
    )
    return Profile.from_mole_fractions(fine, water, ozone).at_levels(LEVELS * fine[-1])


def write_tables(name: str, tables: dict[str, dict[str, np.ndarray]]) -> None:
    """Write a JSON file of the engine, with each array on one line and to six digits."""
    blocks = []
    for title, table in tables.items():
        rows = (
            f'    "{key}": {json.dumps([float(f"{value:.6g}") for value in values])}'
            for key, values in table.items()
        )
        blocks.append(f'  "{title}": {{\n' + ",\n".join(rows) + "\n  }")
    path = Path(radcore.twostream.__file__).with_name(name)
    path.write_text("{\n" + ",\n".join(blocks) + "\n}\n")


def main() -> None:
    profiles = {
        name: layered(DATA / f"reference/afgl/table_1{letter}.csv")
        for letter, name in NAMES.items()
    }
    for name, profile in profiles.items():
        print(f"{name:20} {profile.water.sum():.2f} cm  {profile.ozone.sum():.0f} DU")
    write_tables("atmospheres.json", {name: vars(profile) for name, profile in profiles.items()})


if __name__ == "__main__":
    main()
