"""Published models of sun, air and evaporation. Arrays in, arrays out."""
