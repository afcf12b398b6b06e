"""Building masks and parts, from tie points and with Segment Anything. Only `model` needs torch."""
