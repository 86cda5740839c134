"""The dashboard's main paths in Firefox. Playwright cannot drive a usual build, so this uses Selenium."""

import shutil
import zipfile

import pytest

import nashload as nl

pytestmark = pytest.mark.slow


@pytest.fixture
def firefox(tmp_path):
    binary, driver = shutil.which("firefox") or shutil.which("firefox-esr"), shutil.which("geckodriver")
    if not (binary and driver):
        pytest.skip("Firefox and geckodriver are not both on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.FirefoxOptions()
    options.binary_location = binary
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path))
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as browser:
        browser.implicitly_wait(120)
        yield browser


def test_a_link_an_upload_a_choice_and_a_download_work(server, firefox, tmp_path):
    from selenium.webdriver.support.wait import WebDriverWait

    def find(path):
        return firefox.find_element("xpath", path)

    def press(label):
        firefox.execute_script("arguments[0].click()", find(f"//button[normalize-space()='{label}']"))

    def shows(name, text):
        return find(f"//*[@id='nl-{name}'][.='{text}']")

    firefox.set_window_size(800, 900)
    firefox.get(f"{server}?scenario=typed+weights+and+delays&remedy=2+lanes")
    shows("cost", "109")
    assert "falls by 18.0%" in find("//*[@class='nl-verdict']").text
    board, settings = (
        firefox.find_element("css selector", name).rect for name in (".nl-page", ".nl-settings")
    )
    assert board["y"] + board["height"] <= settings["y"]
    press("Reset")
    press("none")
    WebDriverWait(firefox, 120).until(lambda _: "remedy" not in firefox.current_url)

    firefox.get(f"{server}?scenario=your+own+file")
    for label, text in ("tasks", "weight\n6\n"), ("resources", "speed,delay\n2,5\n3,7\n"):
        (tmp_path / f"{label}.csv").write_text(text)
        find(f"//input[@aria-label='{label} file']").send_keys(str(tmp_path / f"{label}.csv"))
    press("speed column: speed")
    shows("optimum", "2")
    press("Download the whole run")
    results = tmp_path / "nashload-results.zip"
    WebDriverWait(firefox, 120).until(lambda _: zipfile.is_zipfile(results))
    with zipfile.ZipFile(results) as archive:
        assert nl.load(archive.extract("run.json", tmp_path)).game == nl.Game([6], speeds=[2, 3])
