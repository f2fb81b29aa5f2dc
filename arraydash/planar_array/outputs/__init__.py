"""The result, its verdict, its plots and its files."""
