"""How often does each heuristic find the LTS optimum of the aircraft data?

The optimum is proven first, so a miss is known to be a miss.
"""

import robustmp as rm
from robustmp.methods import Anneal, Fast, Tabu

aircraft = rm.datasets.load("aircraft")
methods = {
    "fast": "fast",
    "fast, 10 starts": Fast(starts=10, restarts=0),
    "anneal": "anneal",
    "anneal, no refits": Anneal(steps=0, finalists=0),
    "tabu": "tabu",
    "tabu, no refits": Tabu(steps=0, finalists=0),
}
table = rm.compare("lts", aircraft.X, aircraft.y, methods=methods, seeds=10)
print(table.summary())
table.plot().figure.savefig("compare_heuristics.png", dpi=120)
