"""The fit of channel errors to measurements, and the weights and codes that correct them."""
