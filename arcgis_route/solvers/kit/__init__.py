"""What several solvers share: the set-up of HiGHS and CP-SAT, and their own parameters."""
