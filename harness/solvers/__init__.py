"""Everything that runs a solver, from the options that name it to the verdict on one graph.

from_settings.py makes a Solver. Its start (starts.py) loads a function or builds a program. Its Runner
puts graphs to it in a sandbox. checker.py judges the answers, and reach.py decides what silence means.
"""
