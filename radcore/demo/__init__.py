"""A synthetic station network in the providers' file formats, for `radcore demo` and for tests."""

from radcore.demo.network import write_network

__all__ = ["write_network"]
