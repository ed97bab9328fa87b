import pytest


@pytest.fixture(scope="session")
def cases(qgis_app, tmp_path_factory):
    """By name, the result and the layers of each branch."""
    from support.reports import assessed, branches

    results = {}
    for name, (layers, incident) in branches(tmp_path_factory.mktemp("cases")).items():
        with pytest.MonkeyPatch.context() as patch:
            if name == "root":  # only a knife-edge of holes outlasts all fifty rounds
                patch.setattr("gasloss.core.incident.leak.MOST_ROUNDS", 4)
            results[name] = assessed(layers, incident), list(layers.values())
    return results
