"""Repeating calendars, in which each task is served again and again."""
