"""One tour through every task, with a lower bound: the mixed rural postman problem.

A tour is sought as a *circulation*: a mode for each task, and *copies* of arcs, which are travel that serves nothing,
such that every node is left as often as it is entered. strategy.py has the steps.
"""
