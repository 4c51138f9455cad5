from . import drawing as drawing
from . import loaders as loaders
from . import testing as testing
from .algorithms._activation import activation_probabilities as activation_probabilities
from .algorithms._compare import compare_methods as compare_methods
from .algorithms._connectivity import group_connectivity as group_connectivity
from .algorithms._evaluate import evaluate as evaluate
from .algorithms._fair_share import diversity_targets as diversity_targets
from .algorithms._frontier import fairness_frontier as fairness_frontier
from .algorithms._grouping import detect_groups as detect_groups
from .algorithms._grouping import groups_from as groups_from
from .algorithms._lottery import fair_lottery as fair_lottery
from .algorithms._maximin import fair_influence_maximization as fair_influence_maximization
from .algorithms._minimum_seeds import minimum_seeds as minimum_seeds
from .algorithms._price import price_of_fairness as price_of_fairness
from .algorithms._spread import influence_maximization as influence_maximization
from .algorithms._welfare import welfare_influence_maximization as welfare_influence_maximization
from .graph._compact import CompactGraph as CompactGraph
from .graph._convert import as_compact as as_compact
from .results import Comparison as Comparison
from .results import Lottery as Lottery
from .results import Selection as Selection

__version__: str
