"""Inspection at one link a day: the periodic problem of Oliveira and Scarpin.

A link is a task. On each working day a vehicle passes one link or rests, and it ends the cycle where it began.
There is no depot, so the links may lie in several parts that cannot reach each other.
"""
