"""The design's keys and uploads, the checks between them, and their conversion for the physics."""
