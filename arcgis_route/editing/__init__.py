"""Correcting a plan by hand. Each edit makes a new `State` from the last, and `EditSession` keeps their history."""
