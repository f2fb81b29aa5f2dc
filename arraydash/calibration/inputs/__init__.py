"""The keys of a calibration, its uploads, and the checks between them."""
