"""Artists' heads and an independent scorer, from the folder that SMOOTHMAP_SHARED names."""
import json

from harness import DATA, ScratchTest, needs_shared, score

CASES = ("shut_lips", "mouth_inside_a_hull", "eyeball_inside_a_hull", "single_teeth",
         "blink_of_a_wider_eye", "morph_normals")


@needs_shared
class Faces(ScratchTest):
    def test_shapes_between_artists_heads_are_usable_and_quiet(self):
        pairs = "valid-valid,makehuman-rocketbox,valid-makehuman,rocketbox-ict,ict-valid"
        lines = score("faces.py", "--data", DATA / "faces", "--only", pairs).stdout
        found = json.loads(lines.splitlines()[-1])
        self.assertEqual([found[key] for key in ("own_usable", "other_usable", "other_needless")],
                         [1, 4, 0], lines)

    def test_the_awkward_heads(self):
        for case in CASES:
            done = score("cases.py", "--only", case)
            self.assertEqual(done.returncode, 0, done.stdout)
