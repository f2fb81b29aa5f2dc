"""The numerical methods, which work on arrays and know no design, file or plot."""
