"""Giving agents houses within limits. Nothing here knows of lists, votes or names.

| module | job |
| --- | --- |
| `seats` | the limits, as a network through which agents flow |
| `seating` | as many agents as possible |
| `balance` | any assignment within the limits, or the houses that lack agents |
| `assignment`, `auction` | the cheapest assignment; the second is for capacities alone |
| `hub` | houses for the agents who were sent to "any house" |
"""
