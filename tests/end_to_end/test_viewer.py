"""`smoothmap view`: its page in a browser, and whom it answers."""
import csv
import http.client
import json
import shutil
import struct
import urllib.parse

import numpy as np
from browser import Page, Viewer
from harness import ScratchTest, run_json, wait_until
from mesh_files import read_triangles


def ask(viewer, path, body=None, **headers):
    """A relative path starts at the page."""
    url = urllib.parse.urlsplit(viewer.url)
    connection = http.client.HTTPConnection(url.netloc, timeout=60)
    connection.request("GET" if body is None else "POST",
                       path if path.startswith("/") else url.path + path, body, headers)
    with connection.getresponse() as response:
        return response.status, response.read()


def unpacked(packet):
    """Its header, and its first array."""
    end = 4 + struct.unpack_from("<I", packet)[0]
    header = json.loads(packet[4:end])
    return header, packet[end:end + header["sizes"][0]]


def colourful_share(picture):
    return (np.ptp(picture, axis=2) > 40).mean()


def changed_share(picture, other):
    return (np.abs(picture - other) > 20).any(axis=2).mean()


class Viewing(ScratchTest):
    def open(self, *arguments):
        self.viewer = self.enterContext(Viewer(*arguments))
        self.page = self.enterContext(Page(self.viewer.url, self.dir))
        return self.page

    def clis_map(self, *flags):
        """The points of a precise map, each as its heaviest corner."""
        run_json("refine", self.hero, self.runner, "--precise", *flags, "--out", self.dir / "map")
        rows, faces = np.loadtxt(self.dir / "map"), read_triangles(self.runner)[1]
        return faces[rows[:, 0].astype(int), rows[:, 1:].argmax(axis=1)]

    def hovered(self):
        """Source vertices, and the matches that the page shows for them."""
        pairs = []
        for x, y in np.ndindex(5, 6):
            self.page.pointer_at("source", 30 * x - 60, 40 * y - 130).perform()
            pairs += zip(self.page.vertices("#source .hover"), self.page.vertices("#target .hover"))
        self.assertGreater(len(pairs), 15)
        return np.transpose(pairs)

    def assert_on_a_face_at(self, place, positions, faces, vertex):
        around = positions[faces[(faces == vertex).any(axis=1)]]
        solved = [np.linalg.lstsq(np.c_[corners, np.ones(3)].T, [*place, 1], rcond=None)
                  for corners in around]
        self.assertTrue(any(gap < 1e-10 and 0 < weights.min() and weights.max() < 0.999
                            for weights, gap, *_ in solved))

    def test_a_click_pair_changes_the_map_and_the_saved_files_are_the_clis(self):
        page = self.open(self.hero, self.runner)
        self.assertIn("Matched", page.settled())
        page.one("[value=colours]").click()
        before = page.picture("target")
        self.assertGreater(min(map(colourful_share, (before, page.picture("source")))), 0.03)
        vertices, automatic = self.hovered()
        np.testing.assert_array_equal(automatic, self.clis_map()[vertices])
        for look in ("checker", "confidence", "colours"):
            page.one(f"[value={look}]").click()
            self.assertEqual((page.picture("target") == before).all(), look == "colours")

        page.pointer_at("source", 0, 0).click().perform()
        page.pointer_at("target", 0, -60).click().perform()
        self.assertIn("Matched", page.settled())
        self.assertEqual(len(page.all(".pin")), 2)
        page.one("#landmarks input").send_keys(', "the belly"')
        placed = page.vertices(".pin")
        page.pointer_at("target", 0, -60).move_to_element(page.one("#target .pin")).click_and_hold(
            ).move_by_offset(0, -15).move_by_offset(0, -15).release().perform()
        page.settled()
        pair = page.vertices(".pin")
        self.assertEqual(pair[0], placed[0])
        self.assertNotEqual(pair[1], placed[1])
        self.assertGreater(changed_share(page.picture("target"), before), 0.005)

        saved = page.save("landmarks", "landmarks.txt")
        *places, name = next(csv.reader(saved.read_text().splitlines()[1:]))
        self.assertEqual(name, 'point 1, "the belly"')
        self.assert_on_a_face_at(np.array(places[3:], float), *read_triangles(self.runner), pair[1])
        expected = self.clis_map("--landmarks", saved)
        vertices, changed = self.hovered()
        np.testing.assert_array_equal(changed, expected[vertices])
        self.assertTrue((changed != self.clis_map()[vertices]).any())
        for kind, name, flags in (("transfer", "runner_transferred.glb", []),
                                  ("transfer", "runner_transferred.fbx", []),
                                  ("wrap", "hero_wrapped.obj", ["--wrap"])):
            page.choose("#format", name[-4:])
            (self.dir / "cli").mkdir(exist_ok=True)
            run_json("transfer", self.hero, self.runner, "--landmarks", saved, *flags,
                     "--out", self.dir / "cli" / name)
            self.assertTrue(page.save(kind, name).read_bytes()
                            == (self.dir / "cli" / name).read_bytes())

        page.one("#landmarks button").click()
        page.settled()
        self.assertTrue((page.picture("target") == before).all())
        page.one("#adopt").click()
        self.assertGreaterEqual(len(page.all("#landmarks li")), 5)
        self.assertEqual(page.driver.get_log("browser"), [])

    def test_the_result_plays_a_slider_moves_a_shape_and_a_landmark_changes_the_rig(self):
        page = self.open(self.hero, self.example / "imp.glb", "--carry", "skin,morphs,animations")
        self.assertIn("Matched", page.settled())
        self.assertEqual(page.one("#clip").get_property("value"), "walk")
        time = page.one("#time")
        wait_until(lambda: float(time.get_property("value")) > 0, "the clip to play")

        def pictures(selector, value):
            page.slide(selector, value)
            return np.array([page.picture(side) for side in ("source", "target")])

        forth, back = pictures("#time", 0.25), pictures("#time", 0.75)
        self.assertFalse(page.one("#playing").is_selected())
        self.assertGreater(min(map(changed_share, forth, back)), 0.005)
        self.assertGreater(colourful_share(forth[1]), 0.05)
        page.one("#skeleton").click()
        self.assertGreater(changed_share(page.picture("target"), back[1]), 0.001)

        page.pointer_at("source", 0, 0).click().perform()  # only stops the clip
        self.assertEqual((page.one("#clip").get_property("value"), page.all(".pending")), ("", []))
        page.choose("#joint", "head")
        before = page.picture("target")
        rows = np.nonzero(before[..., 0] > before[..., 1:].max(axis=2) + 80)[0]
        self.assertLess(np.median(rows), 0.4 * len(before))  # red, and high up
        page.pointer_at("source", 0, 0).click().perform()
        page.pointer_at("target", 0, -120).click().perform()
        page.settled()
        self.assertGreater(changed_share(page.picture("target"), before), 0.005)

        self.assertEqual(page.one("#shapes label").text, "belly")
        for side in "source", "target":  # it shows from the side
            page.pointer_at(side, -200, 250).click_and_hold().move_by_offset(
                130, 0).release().perform()
        flat = pictures("#shapes input", 0)
        self.assertGreater(min(map(changed_share, pictures("#shapes input", 1), flat)), 0.002)
        np.testing.assert_array_equal(pictures("#shapes input", 0), flat)
        self.assertEqual(page.driver.get_log("browser"), [])

    def test_new_landmarks_are_mirrored_and_leaving_asks_while_they_are_unsaved(self):
        def asks():
            return page.driver.execute_script(
                "return !dispatchEvent(new Event('beforeunload', {cancelable: true}))")

        page = self.open(self.example / "actor.glb", self.example / "toon.glb", "--carry", "morphs")
        page.settled()
        self.assertFalse(asks())
        page.one("#mirror").click()
        for x, y, count in (60, 20, 2), (0, -150, 3):
            for side in "source", "target":
                page.pointer_at(side, x, y).click().perform()
            page.settled()
            self.assertEqual(len(page.all("#landmarks li")), count)
        self.assertTrue(asks())
        places = np.loadtxt(page.save("landmarks", "landmarks.txt"), delimiter=",", skiprows=1,
                            usecols=range(6))
        np.testing.assert_allclose(places[1], places[0] * np.tile([-1, 1, 1], 2), atol=5e-4)
        wait_until(lambda: not asks(), "the save to be noted")

    def test_where_only_one_mesh_is_symmetric_its_twin_waits_for_a_click(self):
        page = self.open(self.hero, self.runner)
        page.settled()
        page.one("[value=colours]").click()
        page.one("#mirror").click()
        page.pointer_at("source", 40, 0).click().perform()
        page.pointer_at("target", 0, -60).click().perform()
        page.settled()
        pin, twin = self.creatures()[0][0][page.vertices("#source .pin, #source .pending")]
        np.testing.assert_allclose(twin, pin * [-1, 1, 1], atol=0.06)

    def test_warnings_are_shown_where_they_apply_and_names_stay_text(self):
        markup = "<img src=x onerror=alert(1)>"
        pairs = np.loadtxt(self.landmarks, int)
        pairs[[1, 3], 1] = pairs[[3, 1], 1]
        landmarks = self.write("swapped.csv", "name,source,target\n" + "".join(
            f'"{markup}{i}",{a},{b}\n' for i, (a, b) in enumerate(pairs)))
        page = self.open(shutil.copy(self.ape, self.dir / f"{markup}.obj"), self.runner,
                         "--landmarks", landmarks)
        page.settled()
        warnings = run_json("refine", self.ape, self.runner, "--landmarks", landmarks, "--precise",
                            "--out", self.dir / "map")["warnings"]
        self.assertEqual([item.text for item in page.all("#warnings li")],
                         [f"{i + 1}. {w['message']}" for i, w in enumerate(warnings)])
        self.assertEqual(page.vertices("#source .suspect"),
                         sorted(pairs[warnings[0]["landmarks"], 0], key=pairs[:, 0].tolist().index))
        spots = [vertex for warning in warnings for vertex in warning["target_vertices"]]
        self.assertTrue(page.vertices("#target .alert") == spots != [])
        self.assertEqual(page.one("#source h2").text, f"{markup}.obj")
        self.assertIn(markup, page.one("#warnings").text)
        self.assertEqual(page.all("img"), [])

    def test_without_a_map_it_says_why_and_still_takes_clicks_also_on_a_cloud(self):
        page = self.open(self.ape, self.example / "scan.xyz", "--partial", "target")
        self.assertEqual(page.settled(), "No map")
        self.assertIn("landmarks", page.one("#warnings").text)
        page.pointer_at("source", 0, 0).click().perform()
        for x in range(0, 30, 5):  # between the points there is nothing to click
            if not page.all(".pin"):
                page.pointer_at("target", x, -60).click().perform()
        self.assertEqual(len(page.all(".pin")), 2)

    def test_it_answers_only_its_own_page_and_serves_no_other_file(self):
        with Viewer(self.ape, self.runner) as viewer, Viewer(self.ape, self.runner) as another:
            root, origin = urllib.parse.urlsplit(viewer.url).path, viewer.url.rsplit("/", 2)[0]
            self.assertEqual(ask(viewer, "", Origin=origin)[0], 200)
            self.assertEqual(ask(viewer, "meshes", Host="localhost:8000")[0], 200)
            for path in ("/", "/meshes", root[:-2] + "/", urllib.parse.urlsplit(another.url).path):
                self.assertEqual(ask(viewer, path)[0], 403, path)
            for headers in ({"Host": "example.test"}, {"Host": "127.0.0.1.example.test:80"},
                            {"Origin": "http://example.test"}, {"Origin": "null"},
                            {"Origin": another.url.rsplit("/", 2)[0]}):
                for request in (["meshes"], ["match", "[]"]):
                    self.assertEqual(ask(viewer, *request, **headers)[0], 403, headers)
            for path in ("../" * 9 + str(self.ape), str(self.ape)[1:], "%2e%2e/", "match"):
                self.assertEqual(ask(viewer, path)[0], 404, path)
            for body in ("", "{}", "[1]", "[" * 10_000,
                         '[{"source": {"vertex": 0}, "target": {"vertex": 1e9}}]',
                         '[{"source": {"vertex": 0}, "target": {"vertex": 0, "place": [1e300]}}]'):
                self.assertEqual(ask(viewer, "match", body)[0], 400, body)
            self.assertEqual(viewer.stop(), (b"", 0))
        for address in ("0.0.0.0:0", "8000"):
            self.assert_fails(2, ["loopback"], "view", self.ape, self.runner, "--listen", address)

    def test_any_name_survives_the_saved_file_which_gives_the_whole_map(self):
        names = ["12", "#REF!", 'a "b"; c\t<d>', "", "köpf, 2"]
        body = json.dumps([{"name": name, "source": {"vertex": int(a)},
                            "target": {"vertex": int(b)}}
                           for name, (a, b) in zip(names, np.loadtxt(self.landmarks))])
        with Viewer(self.hero, self.runner, "--one-based") as viewer:
            saved = self.write("saved.txt", unpacked(ask(viewer, "landmarks", body)[1])[1])
            forward = np.frombuffer(unpacked(ask(viewer, "match", body)[1])[1], "<u4")
        with Viewer(self.hero, self.runner, "--one-based", "--landmarks", saved) as viewer:
            reopened = unpacked(ask(viewer, "meshes")[1])[0]["landmarks"]
        self.assertEqual(reopened, json.loads(body.replace("\\t", "\\\\x09")))
        self.assertGreater((forward == self.clis_map("--landmarks", self.landmarks)).mean(), 0.999)
