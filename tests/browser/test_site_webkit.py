"""The site's journeys in WebKit, Safari's engine. WebKitGTK needs a screen, so it gets one that nobody sees."""

import importlib.util
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from pso_teach import algorithms, run
from tests.browser.driving import PATIENCE, lacking, with_its_build
from tests.browser.on_site import DRAWN, LESSONS, PITS

pytestmark = [pytest.mark.browser, with_its_build(LESSONS[1])]
MINI_BROWSER = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or "").glob("webkit2gtk-*/MiniBrowser")
PROGRAM = next(MINI_BROWSER, None)
PITS_DEMO = ".explorer[data-cell='10']"
CONTROL, ENTER, END = "\ue009", "\ue007", "\ue010"  # WebDriver's codes for keys


@pytest.fixture
def path():
    return LESSONS[1]


@pytest.fixture
def screen():
    """The name of an X display of its own."""
    tools = PROGRAM, shutil.which("WebKitWebDriver"), shutil.which("Xvfb"), importlib.util.find_spec("selenium")
    if not all(tools):
        lacking("WebKitGTK's driver, Xvfb and selenium")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


class Reader:
    """One window. Each step waits for its element, which a CSS selector names."""

    def __init__(self, driver):
        self.driver = driver

    def until(self, condition):
        from selenium.common.exceptions import StaleElementReferenceException
        from selenium.webdriver.support.wait import WebDriverWait

        waiting = WebDriverWait(self.driver, PATIENCE / 5000, ignored_exceptions=[StaleElementReferenceException])
        return waiting.until(lambda _: condition())

    def find(self, selector):
        element = self.until(lambda: self.driver.find_element("css selector", selector))
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        return element

    def sees(self, selector, words):
        self.until(lambda: words in self.find(selector).get_attribute("textContent"))

    def press(self, part, label):
        self.find(part)
        button = f".//button[text()='{label}']"
        self.until(lambda: self.find(part).find_element("xpath", button)).click()

    def type_into(self, part, text):
        self.find(part)
        self.type_over(f"{part} .cm-content", text)

    def type_over(self, selector, text):
        from selenium.webdriver import ActionChains

        self.find(selector).click()
        ActionChains(self.driver).key_down(CONTROL).send_keys("a").key_up(CONTROL).send_keys(text).perform()

    def sees_best(self, part, value):
        def is_on_show():
            self.find(f"{part} {DRAWN}").send_keys(END)
            shown = self.find(f"{part} .pso-status").get_attribute("textContent").split()[1]
            return float(shown.replace("−", "-")) == pytest.approx(value, rel=0.05)

        self.find(part)
        self.until(is_on_show)


@pytest.fixture
def reader(screen, site_address, tmp_path):
    from selenium import webdriver
    from selenium.webdriver.webkitgtk.service import Service

    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(PROGRAM)
    options.add_argument("--automation")
    options.ignore_local_proxy_environment_variables()
    places = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CACHE", "CONFIG", "DATA")}
    service = Service(shutil.which("WebKitWebDriver"), env=os.environ | places | {"DISPLAY": screen})
    with webdriver.WebKitGTK(options, service) as driver:
        driver.set_window_size(1300, 850)
        driver.get(site_address)
        yield Reader(driver)


def test_a_student_explores_sends_a_link_answers_and_comes_back(reader):
    reader.find(f"figure {DRAWN}")
    reader.find(".contents li:last-child h2 a").click()
    reader.sees_best(PITS_DEMO, run(algorithms.pso, PITS, seed=0).fun)
    reader.sees(f"{PITS_DEMO} .pso-luck", "25 seeds")
    seven = run(algorithms.pso, PITS, particles=7, seed=0).fun
    reader.type_over(f"{PITS_DEMO} .pso-knob [type=text]", f"7{ENTER}")
    reader.sees_best(PITS_DEMO, seven)
    reader.press(PITS_DEMO, "Link")
    link = reader.find(f"{PITS_DEMO} .link input").get_attribute("value")

    first = ".exercise[data-key='1.1']"
    reader.type_into(first, "while True: pass")
    reader.press(first, "Check")
    reader.press(first, "Stop")
    reader.sees(first, "Stopped.")
    reader.type_into(first, "new_x = 3")
    reader.press(first, "Back to the original")

    reader.driver.get("about:blank")
    reader.driver.get(link)
    reader.sees_best(PITS_DEMO, seven)
    reader.press(first, "Bring back my earlier answer")
    reader.press(first, "Check")
    reader.sees(first, "✓ Right.")
    reader.find("footer nav a").click()
    reader.sees("li:last-child .done", "1 right")


def test_a_student_edits_the_algorithm_uses_the_scratch_box_and_loads_answers(reader, path, tmp_path):
    reader.find(".contents li:last-child h2 a").click()
    reader.press(".listing", "Edit and run")
    reader.sees_best(".listing", run(algorithms.pso, PITS, particles=12, seed=0).fun)
    reader.type_into(".listing", "def pso(swarm, rng, w=0.5, c1=1.0, c2=1.0): pass")
    reader.press(".listing", "Run")
    reader.sees_best(".listing", run(algorithms.pso, PITS, particles=12, iterations=0, seed=0).fun)

    file = tmp_path / path.name
    file.write_bytes(path.read_bytes().replace(b"new_x = ...", b"new_x = 3"))
    reader.driver.execute_script("document.querySelector('footer [type=file]').hidden = false")
    reader.find("footer [type=file]").send_keys(str(file))
    reader.sees("footer .said", "Loaded your answers to 1.1.")

    reader.find(".scratch summary").click()
    reader.type_into(".scratch", "explore(algorithms.pso, pits, particles=new_x)")
    reader.press(".scratch", "Run")
    reader.sees_best(".scratch", run(algorithms.pso, PITS, particles=3, seed=0).fun)
