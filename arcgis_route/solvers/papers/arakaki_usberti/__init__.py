"""Arakaki and Usberti's genetic algorithm for the open capacitated arc routing problem.

Sections are those of "Algoritmo Genético para o Problema de Roteamento em Arcos Capacitado e Aberto".
A chromosome is a tour: one mode for each task, with nothing to mark where routes end (3.3).
"""
