"""Looking at a page as a careful reviewer would: wide and light, then narrow and dark.

With SCREENSHOTS=FOLDER, each look is also saved there.
"""

import os
import re
from functools import cache
from pathlib import Path

import pytest

from tests.support import needs
from tests.support.browser import DESKTOP, PHONE
from tests.support.processes import CHECKOUT

_AXE = CHECKOUT / ".venv/axe/node_modules/axe-core/axe.min.js"
_WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_RUN = """async (tags) => {
  // A color that is still fading from the other theme is not the page's.
  for (const animation of document.getAnimations()) animation.cancel();
  const options = { runOnly: tags, resultTypes: ["violations"], iframes: false, preload: false };
  const { violations } = await axe.run(document, options);
  return violations.flatMap(({ id, nodes }) => nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 200)}`));
}"""  # noqa: E501
_OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@cache
def _axe():
    if not _AXE.exists():
        needs.absent("axe-core is not installed. Run scripts/install-axe.")
    return _AXE.read_text()


def faults_in(page, name):
    """What axe-core finds, and whether the page scrolls sideways."""
    usual = page.viewport_size
    page.wait_for_load_state()
    if not page.evaluate("'axe' in window"):
        page.evaluate(_axe())

    faults = []
    for size, viewport, scheme in [("desktop", DESKTOP, "light"), ("phone", PHONE, "dark")]:
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=scheme)
        faults += [f"{name}, {size}: {each}" for each in page.evaluate(_RUN, _WCAG_22_AA)]
        if overhang := page.evaluate(_OVERHANG):
            faults.append(f"{name}, {size}: it scrolls sideways by {overhang} px")
        if folder := os.environ.get("SCREENSHOTS"):
            stem = re.sub(r"\W+", "-", name.replace("*", "one")).strip("-")
            page.screenshot(path=Path(folder, f"{stem}.{size}.png"), full_page=True)

    page.set_viewport_size(usual)
    page.emulate_media(color_scheme="light")
    return faults


@pytest.fixture
def look():
    """As in look(page, "the form"). The test goes on, and fails at its end with every fault."""
    faults = []
    yield lambda page, name: faults.extend(faults_in(page, name))
    assert not faults, "\n".join(faults)
