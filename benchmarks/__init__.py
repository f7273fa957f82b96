"""Run a named set of problems, verify every answer, and report. See docs/benchmarks.md."""
