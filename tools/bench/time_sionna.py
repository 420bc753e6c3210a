"""Times Sionna RT on one thread, for a site that tracer.mjs has written as JSON. Prints the seconds and the rays found."""

import json
import sys
import time

import drjit
import mitsuba

mitsuba.set_variant("llvm_ad_mono_polarized")
drjit.set_thread_count(1)

import numpy
from mapbox_earcut import triangulate_float64
from sionna import rt

site = json.load(open(sys.argv[1]))
vertices = [[-1e3, -1e3, 0], [1e3, -1e3, 0], [1e3, 1e3, 0], [-1e3, 1e3, 0]]
faces = [[0, 1, 2], [0, 2, 3]]
for building in site["buildings"]:
    rings = [ring[:-1] for ring in building["rings"]]
    corners = [corner for ring in rings for corner in ring]
    ends = numpy.cumsum([len(ring) for ring in rings]).astype("uint32")
    foot, top = len(vertices), len(vertices) + len(corners)
    vertices += [[x, y, z] for z in (0, building["heightM"]) for x, y in corners]
    faces += (top + triangulate_float64(numpy.array(corners), ends).reshape(-1, 3)).tolist()
    for end, ring in zip(ends.tolist(), rings):
        for i in range(end - len(ring), end):
            j = i + 1 if i + 1 < end else end - len(ring)
            faces += [[foot + i, foot + j, top + j], [foot + i, top + j, top + i]]

mesh = mitsuba.Mesh("town", len(vertices), len(faces))
buffers = mitsuba.traverse(mesh)
buffers["vertex_positions"] = numpy.array(vertices, "float32").ravel()
buffers["faces"] = numpy.array(faces, "uint32").ravel()
buffers.update()
scene = rt.load_scene()
scene.edit(add=rt.SceneObject(mi_mesh=mesh, name="town", radio_material=rt.ITURadioMaterial("c", "concrete", 10)))
scene.frequency = 28e9
scene.tx_array = scene.rx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")


def trace(transmitter, receivers):
    for name in [*scene.transmitters, *scene.receivers]:
        scene.remove(name)
    scene.add(rt.Transmitter("tx", transmitter))
    for i, receiver in enumerate(receivers):
        scene.add(rt.Receiver(f"rx{i}", receiver))
    paths = rt.PathSolver()(
        scene, max_depth=3, samples_per_src=10**6, refraction=False, diffraction=True, diffraction_lit_region=True
    )
    return int(paths.valid.numpy().sum())


trace(site["repeater"], site["users"][:1])  # Compiles the kernels.
start = time.perf_counter()
rays = trace(site["baseStation"], [*site["users"], site["repeater"]]) + trace(site["repeater"], site["users"])
print(json.dumps({"seconds": time.perf_counter() - start, "rays": rays}))
