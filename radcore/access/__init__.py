"""Using a release: opening it, finding stations and extracting series."""
