"""In the player, a population is replaced while the swarm beside it flies."""

import pytest

from pso_teach.cli import main
from tests.browser.driving import open_deck, write_talk

pytestmark = pytest.mark.browser
# Plays from the first frame until the third. For each arena, counts the different pictures that it has shown.
COUNT_PICTURES = """async (slide) => {
    const player = slide.querySelector(".pso-player");
    const canvases = [...slide.querySelectorAll(".pso-arena canvas")];
    const seen = canvases.map(() => new Set());
    while (player.dataset.frame < 3) {
        canvases.forEach((canvas, k) => seen[k].add(canvas.toDataURL()));
        await new Promise(requestAnimationFrame);
    }
    return seen.map((pictures) => pictures.size);
}"""


def slide_with(browser, folder, arguments):
    code = f"from pso_teach import *\nexplore({arguments}, controls=[], iterations=10, pause_at=0, band=False)"
    talk = write_talk(folder / "talk.ipynb", ("slide", f">>> {code}"))
    assert main(["slides", str(talk), "--out", str(folder / "out")]) == 0
    page = open_deck(browser, folder / "out" / "talk.html")
    return page, page.locator("section.present")


@pytest.mark.parametrize("dims", [1, 2])
def test_individuals_jump_while_particles_glide(browser, tmp_path, dims):
    arguments = f"algorithms.genetic, problems.rastrigin({dims}), against=algorithms.pso"
    page, slide = slide_with(browser, tmp_path, arguments)
    slide.get_by_role("button", name="Play").click()
    swarm, population = slide.evaluate(COUNT_PICTURES)
    assert population <= 3 < swarm
    assert {"particle", "personal best", "move", "child"} <= set(slide.locator(".pso-legend span").all_inner_texts())
    assert page.faults == []


def test_the_legend_of_differential_evolution_names_nothing_of_a_swarm(browser, tmp_path):
    page, slide = slide_with(browser, tmp_path, "algorithms.differential_evolution, problems.rastrigin()")
    mechanism = ["base vector", "difference", "F × difference", "mutant", "its trial"]
    assert slide.locator(".pso-legend span").all_inner_texts() == ["individual", "global best", "optimum", *mechanism]
    assert page.faults == []
