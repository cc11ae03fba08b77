"""Take the README's picture of the site. Run it from the project's folder, after `pso-teach site`:

python -m docs.record_site [FOLDER, by default site]
"""

import io
import sys
from pathlib import Path

from PIL import Image, ImageOps

from tests.browser.driving import chromium, expect, hosting

HEIGHT = 770
GAP = 24


def picture(browser, address, demo, width, **screen):
    """A page's screen, with its `demo` paused early in its run."""
    page = browser.new_page(viewport={"width": width, "height": HEIGHT}, **screen)
    page.goto(address)
    part = page.locator(demo).last
    part.scroll_into_view_if_needed()
    expect(part.locator(".pso-luck")).to_contain_text("%")
    part.locator(".pso-demo").evaluate("({ demo: { player } }) => player.setView({ playing: false, t: 14 })")
    if width < 600:
        part.evaluate("part => part.scrollIntoView()")
    page.wait_for_timeout(500)
    return ImageOps.expand(Image.open(io.BytesIO(page.screenshot())), 1, "#9ca3af")


def main(folder="site"):
    with chromium() as browser, hosting(folder) as (address, _):
        laptop = picture(browser, address, "figure", 1060)
        phone = picture(browser, f"{address}/04_perturbed_best.html", ".explorer", 390, color_scheme="dark")
    both = Image.new("RGB", (laptop.width + GAP + phone.width, laptop.height), "white")
    both.paste(laptop)
    both.paste(phone, (laptop.width + GAP, 0))
    both.save(Path(__file__).with_name("site.webp"), quality=88)


if __name__ == "__main__":
    main(*sys.argv[1:])
