"""`smoothmap view`, and headless Chromium on its page."""
import io
import json
import os
import shutil
import signal
import subprocess

import numpy as np
from harness import BIN, clean_environment, wait_until
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

FLAGS = """--headless --use-angle=swiftshader --enable-unsafe-swiftshader --window-size=1400,900
    --disable-quic --no-first-run --no-proxy-server --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage""".split()


class Viewer:
    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            [BIN / "smoothmap", "view", *map(str, arguments), "--json", "--quiet"],
            stdout=subprocess.PIPE, env=clean_environment())
        self.url = json.loads(self.process.stdout.readline())["url"]

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=60)[0], self.process.returncode

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


class Page:
    """Downloads go to `folder`. No name but the viewer's own address resolves."""

    def __init__(self, url, folder):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in (*FLAGS, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     *["--no-sandbox"] * (os.geteuid() == 0)):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {
            "download.default_directory": str(folder),
            "profile.default_content_setting_values.automatic_downloads": 1})
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.folder = folder
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        self.driver.get(url)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def choose(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)

    def slide(self, selector, value):
        self.driver.execute_script("""arguments[0].value = arguments[1];
            arguments[0].dispatchEvent(new Event("input", {bubbles: true}))""",
                                   self.one(selector), value)

    def settled(self):
        """The status, once no match is under way."""
        wait_until(lambda: not self.one("#status").text.endswith("…"), "the match", 300)
        return self.one("#status").text

    def vertices(self, selector):
        return [int(mark.get_attribute("data-vertex")) for mark in self.all(selector)]

    def pointer_at(self, side, x, y):
        """Pixels from the middle of a pane."""
        return webdriver.ActionChains(self.driver, duration=0).move_to_element_with_offset(
            self.one(f"#{side} canvas"), x, y)

    def picture(self, side):
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        png = self.one(f"#{side} canvas").screenshot_as_png
        return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)

    def save(self, kind, name):
        self.one(f"#save-{kind}").click()
        wait_until((self.folder / name).exists, name, 300)
        return self.folder / name
