"""`pso-teach present`, as a lecturer uses it."""

import os
import re
import signal
import sys
from pathlib import Path

import psutil
import pytest

from tests.browser.driving import (
    expect,
    open_deck,
    presenting,
    read_until,
    slide_number,
    speakers_slide,
    walk,
    write_talk,
)
from tests.browser.test_slides import CLIPPED

pytestmark = pytest.mark.browser
OWN = """>>> from pso_teach import Problem, algorithms, explore, problems
def fussy(swarm, rng, w=0.5, c1=1.0, c2=1.0, steps=2, slow=False):
    assert w != 0.25, "not that"
    algorithms.pso(swarm, rng, w, c1, c2)"""
DEMO = ">>> explore(fussy, problems.sphere(), iterations=5, runs=3, compiled=False)"


def show_code(slide):
    """Press the player's Code button, and return the element with the code."""
    slide.get_by_role("button", name="The line that repeats").click()
    return slide.locator(".pso-code")


def type_value(slide, label, text):
    box = slide.get_by_role("textbox", name=f"value for {label}")
    box.click()
    box.page.keyboard.type(text)
    box.page.keyboard.press("Enter")


@pytest.mark.journey
def test_a_lesson_is_presented_by_keys_and_its_sliders_stand_anywhere(browser, tmp_path):
    command = [str(Path(sys.executable).with_name("pso-teach"))]
    with presenting("1", tmp_path, command) as process:
        page = open_deck(browser, process.address)
        demos = 0
        assert "The particle swarm" in page.locator("section.present").inner_text()
        for slide in walk(page, ["ArrowRight", "Space", "PageDown"]):
            expect(slide.locator(".waiting")).to_have_count(0)
            if slide.locator(".pso-player").count():
                demos += 1
                slide.locator(".pso-play").click()
                code = show_code(slide)
                slider = slide.locator(".pso-knob [type=range]").first
                before = code.inner_text()
                slider.press("ArrowLeft")
                expect(code).not_to_have_text(before)
                if "What does w do?" in slide.inner_text():
                    expect(code).to_contain_text("w=0.72,")  # the offline deck has 0.6, 0.7298 and 0.8
                    expect(slide.locator(".pso-rank:not(.pso-stale)")).to_contain_text("of its 25 seeds")
                slider.click()
                expect(page.locator("input:focus")).to_have_count(0)
            assert slide.evaluate(CLIPPED) == []
            assert slide.locator(".pso-error").all_text_contents() in ([], [""])
        assert demos == 7
        assert "What to remember" in slide.inner_text()
        assert page.faults == []

        kernels = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        assert kernels
        _, still_alive = psutil.wait_procs(kernels, timeout=60)
        assert still_alive == []
        printed_later = process.stdout.read().split("Ctrl-C here ends it.")[1]
        assert printed_later.strip() == "Every demo is ready."
        expect(page.get_by_role("status").last).to_contain_text("Python has stopped")
        assert os.listdir(tmp_path) == []


def test_an_own_notebook_answers_while_a_cell_runs_and_turns_when_python_has_died(browser, tmp_path):
    endless = ">>> import os, time\nwhile not os.path.exists('die'): time.sleep(0.1)\nos._exit(1)"
    cells = [("slide", "# Mine"), ("skip", OWN), ("slide", ">>> 1 / 0"), ("slide", DEMO), ("slide", endless)]
    talk = write_talk(tmp_path / "my talk.ipynb", *cells, ("slide", "# End"))
    with presenting(talk.name, tmp_path) as process:
        page = open_deck(browser, process.address)
        slide = page.locator("section.present")
        page.keyboard.press("Space")
        expect(slide).to_contain_text("ZeroDivisionError")
        assert "my talk.ipynb, cell 3 (1 / 0)" in read_until(process, "ZeroDivisionError")
        page.keyboard.press("Space")
        code = show_code(slide)
        assert slide.locator(".pso-knob b").all_inner_texts() == ["w", "c1", "c2", "steps", "slow"]
        for label, text, words in ("c2", "1,234567", "c2=1.234567"), ("steps", "9", "steps=9"), ("w", "7", "w=7"):
            type_value(slide, label, text)
            expect(code).to_contain_text(words)
        type_value(slide, "w", "0.25")
        expect(slide.get_by_role("alert")).to_contain_text("not that")
        slide.get_by_role("button", name="Reset").click()
        expect(slide.locator(".pso-error")).to_be_empty()
        slide.get_by_role("combobox", name="slow").select_option("on")
        slide.get_by_role("combobox", name="Landscape").select_option(index=2)
        expect(code).to_contain_text(re.compile("rastrigin.*slow=True", re.DOTALL))

        window, frame = speakers_slide(page)
        expect(frame.get_by_role("combobox", name="slow")).to_have_value("1")
        type_value(frame.locator("section.present"), "c1", "0.123")
        expect(code).to_contain_text("c1=0.123")
        window.close()

        (tmp_path / "die").touch()
        expect(page.locator(".status")).to_contain_text("Python has stopped")
        page.reload()
        expect(page.locator(".status")).to_contain_text("Python has stopped")
        page.wait_for_selector("body[data-ready]")
        assert slide.locator(".pso-player").get_attribute("data-run") == "1"
        for key in "PageDown", "ArrowRight":
            page.keyboard.press(key)
        assert slide_number(page) == 5
        assert slide.inner_text().strip() == "End"
        assert page.faults == []
