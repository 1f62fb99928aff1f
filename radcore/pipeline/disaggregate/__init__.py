"""`radcore disaggregate`: a file of daily extremes in, a file of hours out."""
