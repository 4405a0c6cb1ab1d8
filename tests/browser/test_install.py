"""Run with --wheel: these build the package and install it into clean environments outside the checkout."""

import subprocess
import sys

import pytest

from tools import driver

pytestmark = pytest.mark.slow


def from_wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", folder, driver.ROOT], check=True)
    return next(folder.glob("perish-*.whl"))


def from_git(folder):
    return f"git+{driver.ROOT.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_the_installed_command_serves_every_page_with_its_theme(browser, tmp_path, monkeypatch, source):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    programs = tmp_path / "environment" / "bin"
    subprocess.run([sys.executable, "-m", "venv", programs.parent], check=True)
    subprocess.run([programs / "pip", "install", "--quiet", "--no-compile", source(tmp_path)], check=True)

    with driver.Server([programs / "perish"], folder=tmp_path) as server:
        for name in sorted((page.stem for page in (driver.ROOT / "pages").glob("*.py")), reverse=True):
            page = driver.visit(browser, f"{server.url}/{name}".removesuffix("home"))
            assert not page.get_by_test_id("stException").count(), name
            assert not page.get_by_text("Page not found").count(), name
            page.context.close()

        page = driver.visit(browser, f"{server.url}/sales")
        sample = page.get_by_role("button", name="Try a synthetic sample")
        assert sample.evaluate("button => getComputedStyle(button).backgroundColor") == "rgb(0, 105, 166)"
        driver.press(page, "Try a synthetic sample")
        driver.press(page, "One product", role="tab")
        driver.press(page, "Use as My product")
        page.locator(".st-key-tool-download button").first.click()
        assert "What we had to assume" in driver.download(driver.settle(page), "Printable report").read_text("utf-8")
        page.context.close()
