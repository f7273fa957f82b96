"""Ribeiro's methods for the fleet mix: petals, an elastic net, diversification, and Taillard's column generation.

Section numbers are those of the thesis: see docs/methods.md.
"""
