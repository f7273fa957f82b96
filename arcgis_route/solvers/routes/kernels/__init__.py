"""The default search's compiled code.

Read state.py first, for the arrays, and then anneal.py, for the loop that the rest serves:

    ruin.py, recreate.py    take strings of stops out, and put them back
    exchange.py             move long stretches, which slices.py prices from running_sums.py
    vehicles.py             choose each route's vehicle
    edits.py                change the state, and keep or undo the changes
    charges.py              the cost that the search lowers
    sprawl.py, strays.py    keep territories compact, and in one part
    rich.py                 the clock, further loads and vehicles' own streets; it names the files that go with it

`wide(x)` makes a 64-bit integer, because numba compiles a function anew for each constant and each width of integer
that it is called with. Indexing a structured array gives a view: writing to a field of it writes to the array.
"""
