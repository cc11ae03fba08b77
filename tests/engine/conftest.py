import pytest

from pso_teach.engine import forecast, one_run, progress


@pytest.fixture
def all_work_is_long(monkeypatch):
    monkeypatch.setattr(progress, "is_hidden", lambda: False)
    monkeypatch.setattr(forecast, "SLOW", 0)
    monkeypatch.setattr(forecast, "TIMED", 0)
    monkeypatch.setattr(one_run, "BETWEEN_REPORTS", 0)
