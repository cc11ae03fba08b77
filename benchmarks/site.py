"""Time the site's pages in Chromium. Run it from the project's folder, after `pso-teach site`:

python -m benchmarks.site [FOLDER, by default site]

Each visit has a new browser profile, so nothing is cached. The host compresses, as a public one does.
"""

import argparse
import contextlib
import functools
import gzip
import http.server
import statistics
import threading
import time
import timeit
from pathlib import Path

from pso_teach import algorithms, problems, run
from tests.browser.driving import PATIENCE, chromium

LINKS = {"4G": (9e6, 0.06), "slow 4G": (1.6e6, 0.15)}  # bits a second, and seconds for a round trip
CHUNK = 16_384  # bytes
# Notes when the first demo has its run, with its band if it has one.
WATCH = """new MutationObserver(() => {
    const demo = document.querySelector(".explorer .pso-demo:has(.pso-player:not([data-run='0']))");
    if (demo && !demo.textContent.includes("will follow")) window.flying ??= performance.now();
}).observe(document, { subtree: true, childList: true, attributes: true });"""
# Milliseconds from each of some positions of a demo's first control to its picture. No ready run is among them.
MOVES = """async (part, count) => {
    const { controls, start } = JSON.parse(document.querySelector("#ready").textContent).demos[part.dataset.cell];
    const { key, stops } = controls[0];
    const at = stops.indexOf(start.values[key]);
    const nearby = stops.toSorted((a, b) => Math.abs(stops.indexOf(a) - at) - Math.abs(stops.indexOf(b) - at));
    const player = part.querySelector(".pso-player");
    const times = [];
    for (let k = 0; k < count; k += 1) {
        const newRun = { attributeFilter: ["data-run"] };
        const drawn = new Promise((done) => new MutationObserver(done).observe(player, newRun));
        const began = performance.now();
        const values = { ...start.values, [key]: nearby[k % nearby.length] };
        part.querySelector(".pso-demo").demo.move({ values, seed: 100 * count + k });
        await drawn;
        times.push(performance.now() - began);
        await new Promise((done) => setTimeout(done, 150));
    }
    return times;
}"""


class Link:
    """One line, which all of a page's downloads share. The browser's own throttle would leave out its workers."""

    def __init__(self, speed):
        self.speed = speed
        self.sent = []  # the time and the size of each chunk
        self.lock = threading.Lock()

    def send(self, data, stream):
        for at in range(0, len(data), CHUNK):
            chunk = data[at : at + CHUNK]
            with self.lock:
                if self.speed:
                    time.sleep(8 * len(chunk) / self.speed[0])
                self.sent.append((time.time(), len(chunk)))
            time.sleep(0)  # so that another download gets its turn
            stream.write(chunk)


@functools.cache
def compressed(file):
    return gzip.compress(file.read_bytes(), compresslevel=6)


@contextlib.contextmanager
def hosting(folder, link):
    class Files(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            file = Path(folder, self.path.lstrip("/"))
            if link.speed:
                time.sleep(link.speed[1])
            self.send_response_only(200)
            self.send_header("Content-Type", self.guess_type(file))
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Length", str(len(compressed(file))))
            self.send_header("Cache-Control", "max-age=600")
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                link.send(compressed(file), self.wfile)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@contextlib.contextmanager
def visit(browser, folder, name, speed):
    """Yields the page, and the seconds and the megabytes until its first swarm flew."""
    link = Link(speed)
    with hosting(folder, link) as address, browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.add_init_script(WATCH)
        page.goto(f"{address}/{name}", wait_until="commit")
        page.wait_for_function("window.flying", polling=50)
        origin, flying = page.evaluate("[performance.timeOrigin, flying]")
        size = sum(size for at, size in link.sent if 1000 * at <= origin + flying)
        yield page, flying / 1000, size / 1e6


def moves_of(part, count):
    part.scroll_into_view_if_needed()
    part.locator(".pso-player:not([data-run='0'])").wait_for()
    return part.evaluate(MOVES, count)


def seconds_until_python(page):
    """From the start of the visit to the first picture that Python has made."""
    moves_of(page.locator(".explorer").first, 1)
    return page.evaluate("performance.now()") / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="site", type=Path)
    folder = parser.parse_args().folder
    for file in folder.rglob("*.*"):
        if "slides" not in file.parts:
            compressed(file)  # beforehand, so that no visit waits for it
    native = 1000 * min(timeit.repeat(lambda: run(algorithms.pso, problems.rastrigin(), compiled=False), number=1))
    print(f"In this Python, plain PSO's run takes {native:.0f} ms. A move's ratio is to that.")

    names = [path.name for path in sorted(folder.glob("[0-9]*.html"))]
    with chromium() as browser:
        for name in names:
            with visit(browser, folder, name, None) as (page, seconds, megabytes):
                python = seconds_until_python(page)
                first, *others = [statistics.median(moves_of(part, 5)) for part in page.locator(".explorer").all()]
            print(
                f"{name:28} flies after {seconds:.2f} s and {megabytes:.2f} MB; Python after {python:.1f} s; "
                f"a move {first:.0f} ms ({first / native:.1f}×); other demos {[round(ms) for ms in others]}",
                flush=True,
            )
        for label, speed in LINKS.items():
            times = []
            for name in names:
                with visit(browser, folder, name, speed) as (_, seconds, _):
                    times.append(seconds)
            with visit(browser, folder, names[1], speed) as (page, _, _):
                python = seconds_until_python(page)
            print(
                f"{label}: flies after {statistics.median(times):.1f} s on the median page, and {max(times):.1f} s "
                f"on the worst; Python after {python:.0f} s on {names[1]}"
            )


if __name__ == "__main__":
    main()
