"""Building a site, and using its pages as a reader does."""

import functools
import re
import shutil

import pytest

from pso_teach import problems
from pso_teach.cli import main
from pso_teach.course.lessons import notebooks_in, shipped
from tests.browser.driving import PATIENCE, expect, lacking, with_its_build

LESSONS = notebooks_in(shipped())
DRAWN = ".pso-player:not([data-run='0'])"
PITS = problems.rastrigin().shifted((1.7, -2.3))
PHONE = {"width": 390, "height": 750}
EVERY_LESSON = pytest.mark.parametrize(
    "path", [pytest.param(path, id=path.stem, marks=with_its_build(path)) for path in LESSONS]
)


def on_lesson(number, kinds=("chromium", "firefox"), journey=False):
    """Run a test on one lesson's page, in each kind of browser. A journey is in Chromium alone."""
    path = LESSONS[number]
    cases = []
    for kind in kinds:
        marks = [with_its_build(path)]
        if journey and kind == "chromium":
            marks.append(pytest.mark.journey)
        cases.append(pytest.param(path, kind, id=f"{path.stem}-{kind}", marks=marks))
    return pytest.mark.parametrize("path, kind", cases)


@functools.cache
def build(path, out):
    if not shutil.which("npm"):
        lacking("npm")
    assert main(["site", str(path), "--out", str(out)]) == 0


def shown(part):
    """Scroll to a part of the page, wait for its run, and return the part."""
    part.scroll_into_view_if_needed()
    part.locator(DRAWN).wait_for(timeout=PATIENCE)
    part.locator(".pso-player").press("End")  # it pauses, which leaves the cores to Python
    return part


def redrawn(part, action):
    """Call `action`, and wait for the new run that it asks for."""
    player = part.locator(".pso-player")
    before = player.get_attribute("data-run")
    action()
    expect(player).not_to_have_attribute("data-run", before)
    assert part.locator(".pso-error").inner_text() == ""


def best(part):
    """The best value at the end of the run, as the player shows it."""
    part.locator(".pso-player").press("End")
    status = part.locator(".pso-status").first.inner_text()
    value = re.match(r"best (\S+)", status)[1]
    return float(value.replace("−", "-"))


def type_into(part, text):
    part.scroll_into_view_if_needed()
    part.locator(".cm-content").click()
    part.page.keyboard.press("ControlOrMeta+a")
    part.page.keyboard.insert_text(text)


def press(part, button):
    """Returns what the page says when Python has answered."""
    part.get_by_role("button", name=button, exact=True).click()
    said = part.locator(".said:not([data-status=running])")
    said.wait_for(state="attached", timeout=PATIENCE)
    return said.inner_text()


def exercise(page, number):
    return page.locator(f".exercise[data-key='{number}']")
