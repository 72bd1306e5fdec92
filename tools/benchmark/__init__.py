"""Measures what the plugin costs over stock tshark. docs/performance.md gives the method."""
