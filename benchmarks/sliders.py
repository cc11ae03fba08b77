"""Time the sliders of some lessons in real JupyterLab, after Run All. Run it from the project's folder:

python -m benchmarks.sliders 14 15

Each slider is moved to its two ends and back, while its explorer plays and its band fills in.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from pso_teach.course.lessons import notebooks_in, shipped
from tests.browser.driving import PATIENCE, Lab, chromium, jupyterlab

MOVES = 6  # of each slider
PAUSE_MILLISECONDS = 300  # between two moves
# Milliseconds from a key press on a slider to the new picture.
MOVE = """(handle, key) => new Promise((resolve) => {
    const player = handle.closest(".pso-explorer").querySelector(".pso-player");
    const before = player.dataset.run;
    const began = performance.now();
    const observer = new MutationObserver(() => {
        if (player.dataset.run === before) return;
        observer.disconnect();
        resolve(performance.now() - began);
    });
    observer.observe(player, { attributes: true });
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
})"""


def time_slider(lab, explorer, slider):
    """The median time of a move to each end."""
    lab.slide_to_end(explorer, slider, "Home")
    times = {"End": [], "Home": []}
    for key in ["End", "Home"] * (MOVES // 2):
        lab.page.wait_for_timeout(PAUSE_MILLISECONDS)
        times[key].append(slider.locator(".noUi-handle").evaluate(MOVE, key))
    return statistics.median(times["Home"]), statistics.median(times["End"])


def time_lesson(browser, server, name):
    lab = Lab(browser, server, name)
    lab.page.set_default_timeout(PATIENCE)
    lab.run_all()
    for explorer in lab.explorers.all():
        explorer.scroll_into_view_if_needed()
        problem = explorer.locator(".pso-chart .pso-heading b").inner_text()
        for slider in explorer.locator(".widget-slider").all():
            label = slider.locator(".widget-label").inner_text()
            low, high = time_slider(lab, explorer, slider)
            print(f"{name[:2]} {problem:30} {label:16} {low:5.0f} ms at its low end, {high:5.0f} ms at its high end")
    assert not lab.errors(), lab.errors()
    lab.close()


def main(numbers):
    subprocess.run([sys.executable, "-m", "pso_teach.course.precompile"], check=True)  # as after a first start
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(shipped(), Path(scratch, "lessons"))
        with chromium() as browser, jupyterlab(folder) as server:
            for path in notebooks_in(folder):
                if int(path.name[:2]) in numbers:
                    time_lesson(browser, server, path.name)


if __name__ == "__main__":
    main([int(number) for number in sys.argv[1:]])
