"""A plan set against today's routes, or against an earlier plan."""
