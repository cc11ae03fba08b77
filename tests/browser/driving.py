"""Real JupyterLab and real browsers, for the browser tests and for taking pictures."""

import contextlib
import functools
import http.server
import itertools
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

import nbformat
import pytest

FLAGS = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
# A browser calls its maker by itself, where no page can block it. So it may look up no name.
FLAGS += ["--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
PREFS = {"network.dns.disabled": True}
CHROME_OFF_PATH = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
    os.path.expandvars(r"%LocalAppData%\Google\Chrome\Application\chrome.exe"),
]
PATIENCE = 600_000  # ms
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Defines `running()`, and sets `began` once a cell runs. It only reads, from the model: a folded cell shows no [*].
WATCH_CELLS = """() => {
    const cells = [...jupyterapp.shell.currentWidget.content.model.cells];
    window.running = () => cells.some((cell) => cell.executionState === "running");
    window.began = 0;
    function noteStart() {
        if (!window.began && running()) window.began = performance.now();
    }
    for (const cell of cells) cell.sharedModel.changed.connect(noteStart);
}"""


def lacking(what):
    """Skip the test for want of a tool. In CI, where every tool should be there, fail it."""
    message = f"the browser tests need {what}"
    if os.environ.get("CI"):
        pytest.fail(message)
    pytest.skip(message)


def with_its_build(lesson):
    """A mark that keeps the tests of a lesson's page and deck on one worker, so that each is built once."""
    return pytest.mark.xdist_group(f"built_{lesson.stem}")


def find_browser(kind="chromium"):
    """The path of a browser's program, or None. The variable CHROMIUM or FIREFOX comes first."""
    if kind == "chromium":
        names = ["chromium", "chromium-browser", "google-chrome", "chrome", *CHROME_OFF_PATH]
    else:
        names = ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"]
    chosen = os.environ.get(kind.upper())
    if chosen:
        names.insert(0, chosen)
    for name in names:
        path = shutil.which(name)
        if path:
            return path
    return None


def launch(playwright, kind):
    if kind == "chromium":
        return playwright.chromium.launch(executable_path=find_browser(), args=FLAGS)
    channel = "moz-firefox"  # by WebDriver BiDi
    return playwright.firefox.launch(executable_path=find_browser(kind), channel=channel, firefox_user_prefs=PREFS)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, launch(playwright, "chromium") as browser:
        yield browser


def expect(locator):
    """Playwright's `expect`, with time enough for a busy machine."""
    from playwright import sync_api

    sync_api.expect.set_options(timeout=60_000)
    return sync_api.expect(locator)


def watched_page(browser, allowed, width=1366, height=768, scale=1):
    """A page that blocks every request outside `allowed`, and lists those and its script errors in `faults`."""
    context = browser.new_context(viewport={"width": width, "height": height}, device_scale_factor=scale)
    page = context.new_page()
    page.faults = []

    def block(route):
        page.faults.append(f"request for {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith((allowed, "data:", "blob:", "about:")), block)
    page.on("pageerror", lambda error: page.faults.append(f"{error}\n{error.stack}"))
    page.set_default_timeout(60_000)
    return page


@contextlib.contextmanager
def jupyterlab(folder, command=(sys.executable, "-m", "pso_teach.course.lab")):
    """A server on loopback, with settings of its own. Yields its address and token."""
    port = _free_port()
    address = f"http://127.0.0.1:{port}"
    token = secrets.token_hex(16)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, open(Path(home, "log"), "w+") as log:
        places = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
        places |= {"JUPYTER_DATA_DIR": "data", "JUPYTER_CONFIG_DIR": "config", "IPYTHONDIR": "ipython"}
        flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--expose-app-in-browser"]
        flags += [f"--IdentityProvider.token={token}", "--LabApp.extension_manager=readonly"]
        env = os.environ | {name: str(Path(home, place)) for name, place in places.items()}
        server = subprocess.Popen([*command, *flags], cwd=folder, env=env, stdout=log, stderr=log)
        try:
            _wait_for(server, f"{address}/api/status?token={token}", log)
            yield address, token
        finally:
            server.terminate()
            server.wait(60)


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        _, port = probe.getsockname()
    return port


def _wait_for(server, url, log):
    """Wait until the server answers at `url`. If it never does, raise an error that shows its log."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(PATIENCE // 200):
        with contextlib.suppress(OSError):
            direct.open(url, timeout=5).close()
            return
        if server.poll() is not None:
            break
        time.sleep(0.2)
    log.seek(0)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read()}")


def write_notebook(path, *sources):
    """Write a notebook with a code cell for each source."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


class Lab:
    """One notebook, open in a page."""

    def __init__(self, browser, server, name, notebook_7=False, **screen):
        address, token = server
        place = "notebooks" if notebook_7 else f"lab/workspaces/{secrets.token_hex(4)}/tree"
        self.page = watched_page(browser, address, **screen)
        self.page.goto(f"{address}/{place}/{name}?token={token}")
        self.page.wait_for_selector(".jp-Notebook .jp-Cell")
        self.wait_until_idle()

    def wait_until_idle(self):
        idle = "jupyterapp.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
        self.page.wait_for_function(idle, timeout=PATIENCE)

    def menu(self, title, *entries):
        """Open a menu of the bar, and click these entries in turn."""
        self.page.locator(".lm-MenuBar").get_by_text(title, exact=True).click()
        for entry in entries:
            self.page.locator(".lm-Menu").get_by_text(entry, exact=True).click()

    def run_all(self, wait=True):
        self.page.evaluate(WATCH_CELLS)
        self.menu("Run", "Run All Cells")
        if wait:
            self.wait_until_run()

    def wait_until_run(self):
        self.page.wait_for_function("began && !running()", polling=100, timeout=PATIENCE)

    def wait_for_a_picture(self):
        """Until it is painted. `wait_for_selector` may notice it half a second late."""
        self.page.wait_for_function("document.querySelector(`.pso-player:not([data-run='0'])`)", polling=20)
        self.page.evaluate(TWO_FRAMES)

    def type_into(self, k, source, keys="ControlOrMeta+Enter"):
        """Replace the text of cell k, and run it."""
        self.cells.nth(k).scroll_into_view_if_needed()
        self.cells.nth(k).locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(source)
        self.page.keyboard.press(keys)

    def save(self):
        def is_the_save(response):
            return response.request.method == "PUT" and "contents" in response.url

        with self.page.expect_response(is_the_save):
            self.page.keyboard.press("ControlOrMeta+s")

    @property
    def cells(self):
        return self.page.locator(".jp-Notebook .jp-Cell")

    @property
    def explorers(self):
        return self.page.locator(".pso-explorer")

    def errors(self):
        """Every error that the notebook shows, and the page's own faults."""
        shown = (
            "[data-mime-type='application/vnd.jupyter.stderr'], .pso-error:not(:empty), .jupyter-widgets-error-widget"
        )
        return self.page.locator(shown).all_text_contents() + self.page.faults

    @contextlib.contextmanager
    def redraw(self, explorer):
        """Wait for the new run that the body asks for."""
        player = explorer.locator(".pso-player")
        before = player.get_attribute("data-run")
        yield
        changed = "([p, before]) => p.dataset.run !== before || p.querySelector('.pso-error').textContent"
        self.page.wait_for_function(changed, arg=[player.element_handle(), before])

    def slide_to_end(self, explorer, slider, key):
        """Press Home or End on a slider. Returns False if it was there already."""
        shift = slider.locator(".noUi-origin").evaluate("origin => origin.style.transform")
        shift_at_end = "translate(-1000%" if key == "Home" else "translate(0%"
        if shift.startswith(shift_at_end):
            return False
        with self.redraw(explorer):
            slider.locator(".noUi-handle").press(key)
        return True

    def close(self):
        self.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.page.context.close()


def open_deck(browser, place, **screen):
    """`place` is an offline deck's path, or a live one's address."""
    url = place if isinstance(place, str) else place.resolve().as_uri()
    without_query = url.partition("?")[0]
    screen = {"width": 1280, "height": 720} | screen
    page = watched_page(browser, without_query, **screen)
    page.goto(url)
    page.wait_for_selector("body[data-ready]")
    return page


def walk(page, keys=("PageDown",)):
    """Turn to the end by these keys in turn, and yield each slide once all its fragments show."""
    slide = page.locator("section.present")
    keys = itertools.cycle(keys)
    first = slide_number(page)
    last = page.locator(".slides > section").count()
    for k in range(first, last + 1):
        assert slide_number(page) == k
        fragment_steps = slide.locator(".fragment").evaluate_all("all => all.map((f) => f.dataset.fragmentIndex)")
        for _ in set(fragment_steps):
            page.keyboard.press(next(keys))
        assert slide.locator(".fragment:not(.visible)").count() == 0
        page.evaluate(TWO_FRAMES)
        yield slide
        page.keyboard.press(next(keys))


def slide_number(page):
    return int(page.locator(".slide-number").inner_text())


def speakers_slide(page):
    """Press S. Returns the speaker's window, and the frame in it that holds the present slide."""
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    frame = opened.value.frame_locator("#current-slide iframe")
    frame.locator("body[data-ready]").wait_for()
    return opened.value, frame


@contextlib.contextmanager
def presenting(lesson, folder, command=(sys.executable, "-m", "pso_teach")):
    """`pso-teach present`. Yields its process, which has the `address` that it printed."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen([*command, "present", str(lesson), "--no-browser"], cwd=folder, **pipes) as process:
        try:
            process.address = read_until(process, "http://").split()[-1]
            yield process
        finally:
            process.terminate()


def read_until(process, words):
    """All that a process prints, up to the line that holds these words."""
    said = ""
    while words not in said:
        line = process.stdout.readline()
        said += line
        assert line, said
    return said


def write_talk(path, *cells):
    """Each cell is a slide type and its text. Code begins with ">>> "."""
    made = []
    for kind, text in cells:
        metadata = {"slideshow": {"slide_type": kind}}
        if text.startswith(">>> "):
            made.append(nbformat.v4.new_code_cell(text.removeprefix(">>> "), metadata=metadata))
        else:
            made.append(nbformat.v4.new_markdown_cell(text, metadata=metadata))
    nbformat.write(nbformat.v4.new_notebook(cells=made), path)
    return path


@contextlib.contextmanager
def hosting(folder):
    """A plain static host on loopback. Yields its address, and the list of the files that it has sent."""
    sent = []

    class Files(http.server.SimpleHTTPRequestHandler):
        def log_request(self, code, size=None):
            if code == 200:
                sent.append(self.path)

    handler = functools.partial(Files, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", sent
        finally:
            server.shutdown()
