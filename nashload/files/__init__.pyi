from .formats.nfg import write_nfg as write_nfg
from .frames import assignment_table as assignment_table
from .reading import read_game as read_game
from .saved.document import load as load
from .saved.document import save as save
from .shards import shard_table as shard_table
from .workloads import read_workload as read_workload
from .writing import write_table as write_table
