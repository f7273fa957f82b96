"""Streets, demand and a job's `Spec` become a `Workload` (the work, on streets), and then a `Problem` (integers)."""
