"""The cheapest dampers that `verify` accepts. See docs/optimiser.md."""
