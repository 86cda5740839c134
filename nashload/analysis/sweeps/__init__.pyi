from .driver import sweep as sweep
from .summary import summarize as summarize
