"""The default search: string-removal ruin and recreate under simulated annealing.

strategy.py     the whole search: a first tour (tour.py), cut into routes (splitter.py), and improved
tidy.py         that search for trucks that keep to territories
slicing.py      its first routes, where trucks are nearly full or serve a city
improve.py      chooses how to improve them: whole.py, evolve.py or groups.py
annealer.py     one worker's search of one subproblem (subproblem.py), which drives kernels/
"""
