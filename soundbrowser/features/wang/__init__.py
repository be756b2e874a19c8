"""Frame features for Wang et al.'s orchestra/percussion classifier."""
