"""The files of ``nashload replay --out``."""
