"""Where the providers are, and how hard to try."""

from pydantic import Field, SecretStr

from radcore.settings.section import Section


class DownloadSettings(Section):
    """Downloads from INMET, ARM and SONDA."""

    inmet_url: str = Field(
        "https://portal.inmet.gov.br/uploads/dadoshistoricos",
        description="Base URL of INMET's yearly zips.",
    )
    inmet_api_url: str = Field(
        "https://apitempo.inmet.gov.br", description="Base URL of INMET's API for recent hours."
    )
    inmet_token: SecretStr = Field(
        SecretStr(""), description="Token of INMET's API. Without one, data end with the last zip."
    )
    arm_url: str = Field("https://adc.arm.gov/armlive/data", description="Base URL of ARM Live.")
    arm_user: SecretStr = Field(SecretStr(""), description="ARM Live user name.")
    arm_token: SecretStr = Field(SecretStr(""), description="ARM Live access token.")
    sonda_url: str = Field(
        "https://sonda.ccst.inpe.br/dados/solarimetricos",
        description="Base URL of SONDA's radiation files.",
    )
    retries: int = Field(
        5, ge=0, description="Retries of a request. One that adds bytes to a file is not counted."
    )
    backoff: float = Field(
        2.0, ge=0, description="Seconds before the first retry. Each later one waits twice as long."
    )
    timeout: float = Field(60.0, gt=0, description="Seconds of silence that fail a request.")
    concurrency: int = Field(4, ge=1, le=32, description="Most requests at a time to a provider.")
