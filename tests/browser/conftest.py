import contextlib
import functools
import importlib.util
import secrets
from urllib.parse import quote

import pytest

from tests.browser import driving, on_site
from tests.browser.driving import lacking


@pytest.fixture(scope="session")
def launched():
    """Gives the browser of a kind, which it starts once."""
    if not importlib.util.find_spec("playwright"):
        lacking("playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, contextlib.ExitStack() as stack:

        @functools.cache
        def browser_of(kind):
            return stack.enter_context(driving.launch(playwright, kind))

        yield browser_of


@pytest.fixture
def kind():
    """The kind of browser, unless a test is parametrised with others."""
    return "chromium"


@pytest.fixture
def browser(launched, kind):
    if not driving.find_browser(kind):
        lacking(f"{kind} (on PATH, or named by {kind.upper()})")
    return launched(kind)


@pytest.fixture(autouse=True)
def close_pages(browser):
    """A player that is left playing takes a core from every later test."""
    yield
    for context in browser.contexts:
        context.close()


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("my lessons")


@pytest.fixture(scope="session")
def sites(tmp_path_factory):
    """Holds a folder for each lesson's site. A site has the lesson's deck, so the deck's test builds there too."""
    return tmp_path_factory.mktemp("host") / "my sites"


@pytest.fixture
def site_address(path, sites, capsys):
    """The address of the site of the lesson at `path`, in a subfolder of a plain static host."""
    on_site.build(path, sites / path.stem)
    assert "Warning" not in capsys.readouterr().err
    with driving.hosting(sites.parent) as (address, _):
        yield f"{address}/{quote(sites.name)}/{path.stem}/"


@pytest.fixture
def page(browser, path, site_address):
    """The lesson's page, reached from the contents, with every other host blocked."""
    page = driving.watched_page(browser, site_address)
    page.goto(site_address)
    page.locator(f".contents h2 a[href='{path.stem}.html']").click()
    page.wait_for_selector("footer .keeping")
    yield page
    assert page.faults == []


@pytest.fixture(scope="session")
def server(launched, folder):
    with driving.jupyterlab(folder) as server:
        yield server


@pytest.fixture
def open_lab(browser, server):
    """Opens a notebook of the folder by its name, and shuts its kernel down after the test."""
    labs = []

    def open_lab(name, **screen):
        lab = driving.Lab(browser, server, name, **screen)
        labs.append(lab)
        return lab

    yield open_lab
    for lab in labs:
        lab.close()


@pytest.fixture
def notebook(open_lab, folder):
    """Opens a new notebook of these code cells, and runs it."""

    def notebook(*sources, **screen):
        name = f"{secrets.token_hex(4)}.ipynb"
        driving.write_notebook(folder / name, *sources)
        lab = open_lab(name, **screen)
        lab.path = folder / name
        lab.run_all()
        return lab

    return notebook
