"""Lies that a sensor's own digits prove, with no witness and no model."""
