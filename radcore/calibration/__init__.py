"""Parameters fitted to a station or a network, and their scores. No I/O."""
