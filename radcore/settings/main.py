"""All settings, from a TOML file and from the environment, which wins."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError
from pydantic_settings import (
    BaseSettings,
    PydanticBaseSettingsSource,
    SettingsConfigDict,
    SettingsError,
)

from radcore.errors import RadcoreError
from radcore.settings.atmosphere import AtmosphereSettings
from radcore.settings.disaggregation import DisaggregationSettings
from radcore.settings.download import DownloadSettings
from radcore.settings.eto import EtoSettings
from radcore.settings.fill import FillSettings
from radcore.settings.longwave import LongwaveSettings
from radcore.settings.quality import QualitySettings
from radcore.settings.run import RunSettings
from radcore.settings.table import TableSettings


class Settings(BaseSettings):
    """One attribute for each table of the settings file."""

    model_config = SettingsConfigDict(
        env_prefix="RADCORE_",
        env_nested_delimiter="__",
        env_ignore_empty=True,
        frozen=True,
        hide_input_in_errors=True,
    )

    run: RunSettings = RunSettings()
    download: DownloadSettings = DownloadSettings()
    table: TableSettings = TableSettings()
    quality: QualitySettings = QualitySettings()
    disaggregation: DisaggregationSettings = DisaggregationSettings()
    fill: FillSettings = FillSettings()
    atmosphere: AtmosphereSettings = AtmosphereSettings()
    longwave: LongwaveSettings = LongwaveSettings()
    eto: EtoSettings = EtoSettings()
    attributes: dict[str, str] = Field(
        {}, description="Global attributes to add to every store, such as `institution`."
    )

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings

    def published(self) -> dict[str, Any]:
        """The settings that shape a release. They hold no secret and no address."""
        return self.model_dump(mode="json", exclude={"run", "download"})


def load_settings(path: str | Path | None = None) -> Settings:
    source = f"{path} or the environment" if path else "the environment"
    try:
        return Settings(**tomllib.loads(Path(path).read_text("utf-8-sig")) if path else {})
    except OSError as error:
        raise RadcoreError(f"Cannot read the settings file {path}: {error.strerror}.") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise RadcoreError(f"{path} is not valid TOML in UTF-8: {error}") from None
    except ValidationError as error:
        faults = "; ".join(f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise RadcoreError(f"Bad setting in {source}: {faults}") from None
    except SettingsError as error:
        raise RadcoreError(f"Bad setting in the environment: {error}") from None
