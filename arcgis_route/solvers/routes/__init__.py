"""The default engine: string-removal ruin and recreate under simulated annealing."""
