"""The files that describe an array as built."""
