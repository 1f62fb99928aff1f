"""Typed, frozen settings: one module for each table of the settings file."""
