"""Ways to go through all equilibria of a game. `choice` picks one, which lists, counts and searches."""
