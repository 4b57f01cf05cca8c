import shutil

import pytest

import eso


@pytest.fixture(scope="session")
def beam16():
    """The whole run of the Kong & Sharp beam O-0.3/16."""
    return eso.run(eso.load_case("O-0.3-16.toml"))


@pytest.fixture(scope="session")
def browser():
    """One for all tests: a process can drive only one Playwright."""
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("there is no chromium on PATH")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()
