"""Inspection by shifts: the days and the routes of a repeating calendar, chosen together."""
