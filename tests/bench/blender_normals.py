"""blender -b -P blender_normals.py -- IN.glb OUT.npy: a place and its shading normal for each pixel
of the model, as Cycles renders it from six sides; in glTF's axes."""
import sys
from typing import Any

import numpy as np

vars(np)["bool"] = bool  # for the importer of Blender 3.4
bpy: Any = __import__("bpy")
mathutils: Any = __import__("mathutils")
model, out = sys.argv[-2:]

bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=model)
scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x = scene.render.resolution_y = 256
scene.render.image_settings.file_format = "OPEN_EXR"
scene.render.filepath = out + ".exr"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
bpy.ops.object.camera_add()
scene.camera = bpy.context.object
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2.2

tree = bpy.data.materials[0].node_tree
shading = tree.nodes["Principled BSDF"].inputs["Normal"].links[0].from_socket
place = tree.nodes.new("ShaderNodeNewGeometry").outputs["Position"]
shift = tree.nodes.new("ShaderNodeVectorMath")  # light is never negative
shift.inputs[1].default_value = (2, 2, 2)
tree.links.new(shift.outputs[0], tree.nodes["Material Output"].inputs["Surface"])


def rendered(socket: Any) -> Any:
    tree.links.new(socket, shift.inputs[0])
    bpy.ops.render.render(write_still=True)
    return np.reshape(bpy.data.images.load(scene.render.filepath).pixels[:], (-1, 4))[:, :3] - 2


views = []
for side in np.r_[np.eye(3), -np.eye(3)]:
    scene.camera.location = 5 * side
    scene.camera.rotation_euler = mathutils.Vector(side).to_track_quat("Z", "Y").to_euler()
    views.append(np.stack([rendered(place), rendered(shading)], axis=1))
pixels = np.concatenate(views)
np.save(out, pixels[pixels[:, 0, 0] > -1.9][..., [0, 2, 1]] * [1, 1, -1])
