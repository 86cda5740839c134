import nashload as nl
from nashload.analysis import plots

game = nl.Game.congestion([3, 2, 2, 1, 1, 1], [nl.MM1(9), nl.MM1(5), nl.MM1(3)])
panels = {"overloaded": [0, 0, 1, 2, 2, 2], "worst equilibrium": nl.worst_nash(game)}
plots.loads(panels, game=game).figure.savefig("congestion.png", dpi=120)
