"""Single features: how they rank, overlap and survive coding."""
