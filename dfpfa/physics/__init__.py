"""Geometry, spectrum, channel and beams: pure functions on arrays, in SI units."""
