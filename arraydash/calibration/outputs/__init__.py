"""The result of a calibration: its verdict, plots and files."""
