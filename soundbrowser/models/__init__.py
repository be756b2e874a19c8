"""Whatever learns or ranks. Arrays in, arrays out."""
