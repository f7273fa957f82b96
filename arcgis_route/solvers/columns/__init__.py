"""Taillard's heuristic column generation, as in the appendix of Ribeiro's thesis."""
