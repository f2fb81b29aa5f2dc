"""Speed and memory, as ratios within one run. Each module here has ``rows()``."""
