from nashload.simulation.phase import phases_of

stages_of = phases_of
