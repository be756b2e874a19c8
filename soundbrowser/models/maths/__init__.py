"""Array algorithms that know nothing of sound."""
