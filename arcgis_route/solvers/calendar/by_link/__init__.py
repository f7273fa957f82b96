"""Inspection at one link a day: the periodic problem of Oliveira and Scarpin."""
