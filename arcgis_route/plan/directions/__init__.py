"""Steps -> directions that a crew can follow."""
