"""Choices that settings and command-line options share. Help must not wait for pydantic to load."""

from typing import Literal

Method = Literal["learned", "mhdt", "tm", "parton-logan", "wave"]
Day = Literal["local", "utc", "bdmep"]
