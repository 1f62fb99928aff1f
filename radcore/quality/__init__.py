"""Quality control: which observations to trust. Arrays in, arrays out."""
