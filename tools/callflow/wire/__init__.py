"""Encoders from values to octets. They hold no scenario state, so a simulator or a benchmark can call them directly."""
