"""What front ends call. Each function builds a typed request and runs it."""
