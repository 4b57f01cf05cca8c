"""Predictions against tables of laboratory tests."""
