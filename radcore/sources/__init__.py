"""Providers: download and parse. Knows files, not physics."""
