"""What `transfer --preview` draws of the result."""
import numpy as np
from glb_writer import GlbWriter
from globes import globe
from harness import ScratchTest, run_json
from mesh_files import write_ply
from PIL import Image
from scipy.spatial.transform import Rotation

MAP_HEIGHT, PANEL = 916, (434, 380)


class Preview(ScratchTest):
    def panels(self, source, target, *flags, has_map=True):
        """Where each has something drawn, below its title."""
        run_json("transfer", source, target, *flags, "--out", self.dir / "out.glb", "--preview",
                 self.dir / "out.png")
        picture = np.asarray(Image.open(self.dir / "out.png").convert("RGB"))
        drawn = (picture[:len(picture) - has_map * MAP_HEIGHT] < 250).any(axis=2)
        return drawn.reshape(-1, PANEL[0], 4, PANEL[1]).swapaxes(1, 2).reshape(-1, *PANEL)[:, 30:]

    def assert_outline(self, panel, width_by_height):
        width, height = panel.any(axis=0).sum(), panel.any(axis=1).sum()
        self.assertAlmostEqual(width / height, width_by_height, delta=0.05 * width_by_height)

    def test_a_pose_is_the_clips_farthest_and_shapes_come_by_size(self):
        ball, faces, _ = globe(12)
        source = GlbWriter(ball, faces).add_spine(2)
        source.add_keys("spine0", "scale", np.array([[1, 1, 1], [1, 2, 1], [1, 1, 1]]))
        for growth in 0.1, 0.6, 0.3:
            source.add_morph(np.arange(len(ball)), ball * [0, growth, 0])
        panels = self.panels(source.save(self.dir / "source.glb"),
                             GlbWriter(ball, faces).save(self.dir / "target.glb"), "--in-place")
        self.assertEqual(len(panels), 8)
        for place, height in (0, 1), (1, 2), (4, 1.6), (5, 1.3), (6, 1.1):
            self.assert_outline(panels[place], 1 / height)

    def test_a_target_that_lies_askew_is_shown_as_the_source_stands(self):
        positions, faces = self.creatures()[1]
        askew = write_ply(self.dir / "askew.ply", Rotation.from_rotvec([1, 0, 2]).apply(positions),
                          faces)
        panel = self.panels(self.hero, askew, "--landmarks", self.landmarks)[0]
        self.assertGreater(panel.any(axis=1).sum(), 1.3 * panel.any(axis=0).sum())

    def test_clips_without_a_mesh_and_clouds_are_drawn_too(self):
        walking = self.panels(self.example / "walk.glb", self.example / "athlete.glb",
                              has_map=False)
        self.assertGreater((walking[0] != walking[1]).mean(), 0.02)
        self.assertGreater(self.panels(self.hero, self.example / "scan.xyz")[0].mean(), 0.03)
