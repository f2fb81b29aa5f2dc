"""What a solve gives, and where it goes: results, the cache, CSV files and the report."""
