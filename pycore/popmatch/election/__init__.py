"""One election for every rule: which matchings stand, and which of those are popular.

A rule changes which matchings stand, or what a vote weighs. Nothing above this package need know
more of it. docs/methods/rules.md gives the reasons why each step is right.

| module | job |
| --- | --- |
| `minimums` | whether any matching stands, and if not, why |
| `face`, `cheapest` | sets of assignments, and the set of the cheapest |
| `standing` | the `Election`: each agent's options and weight, and the limits |
| `levels` | one popular matching, or the knowledge that there is none |
| `popular` | all of them, as disjoint faces |
| `regions` | the same as reduced graphs, which the counting engines take |
"""
