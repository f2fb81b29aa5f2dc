"""The files that this problem reads: sequences, and measured patterns of their harmonics."""
