"""A section of each shape, as a case has it."""

MATERIALS = {"concrete": "30 MPa", "steel": "SD345"}
_FACE = {"bars": "4-D25", "depth": "80 mm"}

PLAIN = MATERIALS | {"thickness": "800 mm", "width": "1 m", "top": _FACE, "bottom": _FACE}
CIRCLE = MATERIALS | {
    "shape": "circle",
    "diameter": "1 m",
    "ring": {"bars": "20-D25", "depth": "100 mm"},
    "stirrups": {"bars": "D16@150", "legs": 2},
}
HOLLOW = CIRCLE | {"shape": "hollow_circle", "bore": "600 mm"}
TEE = MATERIALS | {
    "shape": "tee",
    "thickness": "900 mm",
    "width": "1500 mm",
    "web": "400 mm",
    "flange": "200 mm",
    "top": {"bars": "D19@150", "depth": "60 mm"},
    "bottom": [{"bars": "4-D29", "depth": "70 mm"}, {"bars": "2-D29", "depth": "140 mm"}],
}
GIRDER = PLAIN | {
    "shape": "i",
    "thickness": "1200 mm",
    "width": "600 mm",
    "web": "200 mm",
    "flange": "200 mm",
}
BOX = GIRDER | {
    "shape": "box",
    "thickness": "1 m",
    "width": "2 m",
    "top": {"bars": "D25@200", "depth": "80 mm"},
    "bottom": {"bars": "D25@200", "depth": "80 mm"},
}
ELL = MATERIALS | {
    "shape": "polygon",
    "length_unit": "mm",
    "corners": [[0, 0], [800, 0], [800, 300], [300, 300], [300, 800], [0, 800]],
    "bars": [
        {"bars": "D25", "at": [[60, 60], [740, 60], [740, 240], [240, 240], [240, 740], [60, 740]]},
        {"bars": "D19", "at": [[400, 60], [60, 400]]},
    ],
}
COLUMN = MATERIALS | {
    "thickness": "600 mm",
    "width": "400 mm",
    "length_unit": "m",
    "bars": [
        {"bars": "D29", "at": [[-0.14, 0.24], [0.14, 0.24], [-0.14, -0.24], [0.14, -0.24]]},
        {"area": "387 mm2", "at": [[-0.14, 0], [0.14, 0]]},
    ],
}
SHAPES = {
    "circle": CIRCLE,
    "hollow": HOLLOW,
    "tee": TEE,
    "i": GIRDER,
    "box": BOX,
    "ell": ELL,
    "column": COLUMN,
}
