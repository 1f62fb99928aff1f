"""Estimates for the hours that a station missed, each with its standard deviation. No I/O."""
