"""The package works away from the checkout. Its dependencies are those of this environment."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as a fresh git repository."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("radcore", "flows"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        subprocess.run([*git, *words], cwd=folder, check=True, capture_output=True)
    return folder


def test_a_wheel_from_a_git_url_holds_every_file_and_runs_the_demo(repository, tmp_path):
    subprocess.run(
        [*PIP, "wheel", *OFFLINE, "-w", tmp_path, f"git+{repository.as_uri()}"], check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    shutil.move(repository / "flows", repository / "radcore")
    files = (path for path in (repository / "radcore").rglob("*") if path.is_file())
    assert packed == {path.relative_to(repository).as_posix() for path in files}

    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, wheel], check=True)
    # -S passes over the editable install's hook, so that only the wheel can supply radcore.
    environment = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{sysconfig.get_path('purelib')}"}
    demo = [sys.executable, "-S", site / "bin/radcore", "demo"]
    result = subprocess.run(demo, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "demo/latest.json").exists()
