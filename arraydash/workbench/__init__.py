"""What works on any problem's designs and results: sweeps, comparison, links and scripts."""
