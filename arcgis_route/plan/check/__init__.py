"""The checker. It verifies a plan from the plan's own layers, and shares no code with what makes routes."""
