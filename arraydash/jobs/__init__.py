"""Background work, whoever runs it: its place in the queue, its signs of life and its deadline."""
