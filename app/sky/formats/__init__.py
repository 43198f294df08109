"""Bytes to pixels and back. What the pixels mean is decided one folder up."""
