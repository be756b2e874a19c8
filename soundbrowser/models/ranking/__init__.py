"""From distances to an order."""
