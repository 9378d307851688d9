"""The public functions. Each turns ordinary Python into an `Instance`, and calls down.

`inputs/` does the turning, so the packages below this one see only instances, bytes, text, rows
and plain mappings.

>>> import io, popmatch
>>> popmatch.solve({1: [10, 20], 2: [10]}).matching
{'1': '20', '2': '10'}
>>> popmatch.read(io.StringIO("a1: h1, h2"))
<HA instance: 1 agents, 2 houses>
"""
