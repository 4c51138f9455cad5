"""What NetworkX reads about the backend on every ``import networkx``. Imports nothing."""


def get_info() -> dict[str, object]:
    return {
        "backend_name": "fairim",
        "project": "nx-fairim",
        "package": "nx_fairim",
        "short_summary": "Fair influence maximization, on graphs held in arrays.",
        "functions": {"ancestors": {}, "descendants": {}, "voterank": {}},
    }
