from .find import Find as Find
from .hunting import hunt as hunt
from .verification import verify as verify
from .worst_case import worst_case_anarchy as worst_case_anarchy
