"""The many-source flow bound, for any cap `most` on the mass of a part.

A source that receives one unit of flow from every unit of mass in a set B receives at least
mass(B) - most from outside its own part, whatever the partition. Add that over many sources to get
`value`, and the flows on each edge to get its `load`. The cut's edges then carry `value`, and the
lightest edges that could do so bound the cut. The idea is Sensen's (ESA 2001).

Any trees into the sources will do. Short ones, under lengths that grow exponentially with the
load, spread the load evenly: the method of multiplicative weights.

A proof stores only a recipe for the trees, so `subgraph`, `lengths`, `routing`, `overlay`,
`evenness` and `stages.loads_of` are part of the proof format: their results must stay the same, bit
for bit.
"""
