"""The bench's instruments."""
