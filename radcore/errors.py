"""Errors that a user can act on. The command line prints them without a traceback."""


class RadcoreError(Exception):
    """A failure whose message names the cause and, where there is one, the remedy."""


class InputError(RadcoreError):
    """One input cannot be used. A run reports it and goes on with the others."""


class ProviderError(RadcoreError):
    """A provider is down or refuses us. This is never the same as having no data."""


class StoreError(RadcoreError):
    """The folder or bucket cannot be read or written."""
