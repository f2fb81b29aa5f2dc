"""Arrays in, arrays out: knows no design, file or plot."""
