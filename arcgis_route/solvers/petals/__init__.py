"""Ribeiro's methods for the fleet mix: petals, an elastic net, and diversification.

Section numbers are those of the thesis: see docs/instances.md.
"""
