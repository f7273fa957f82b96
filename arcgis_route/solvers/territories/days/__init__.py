"""Sectors on service days that exist already: even the days out, and move few households."""
