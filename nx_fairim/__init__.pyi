from .algorithms._maximize import fair_influence_maximization as fair_influence_maximization
from .algorithms._maximize import influence_maximization as influence_maximization
from .algorithms._measure import activation_probabilities as activation_probabilities
from .algorithms._measure import evaluate as evaluate
from .algorithms._measure import group_connectivity as group_connectivity
from .algorithms._measure import price_of_fairness as price_of_fairness
from .graph._compact import CompactGraph as CompactGraph
from .graph._convert import as_compact as as_compact
from .results import Selection as Selection

__version__: str
