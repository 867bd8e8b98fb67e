"""Circuits as trees of shared subcircuits: building, counting, drawing and export."""
