"""Oliveira and Scarpin's relax-and-fix for periodic inspection. Their model is calendar/by_link/integer_model.py."""
