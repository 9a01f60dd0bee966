"""The rules of docs/checks/methods.md by brute force on a fine grid, sharing no product code.

It knows only the WALL section of `models`, and works in m and kN.
"""

import numpy as np

H, D, F_CD = 0.8, 0.7, 24 / 1.3
AREAS = {-1: 3380e-6, 1: 2570e-6}  # by the sign of M


class Member:
    def __init__(self, model, name):
        table = model.case["members"][name]
        start, end = np.array(table["start"]), np.array(table["end"])
        self.length = np.linalg.norm(end - start)
        direction = (end - start) / self.length
        offsets = model.points[model.lines] - start
        own = (np.abs(offsets @ [-direction[1], direction[0]]) < 1e-9).all(axis=1)
        self.nodes = np.append((offsets[own] @ direction)[:, 0], self.length)
        self.fields = {k: v[:, own] for k, v in model.fields.items() if k != "displacement"}
        self.is_face = [face != "free" for face in table["faces"]]
        faces = [0 if face == "free" else float(face.split()[0]) / 1000 for face in table["faces"]]
        self.clear = faces[0], self.length - faces[1]
        self.allowed = (
            self.clear[0] + self.is_face[0] * H / 2,
            self.clear[1] - self.is_face[1] * H / 2,
        )
        self.has_stirrups = "stirrups" in model.case["sections"]["s"]

    def _place(self, x):
        element = np.clip(np.searchsorted(self.nodes, x) - 1, 0, len(self.nodes) - 2)
        size = np.diff(self.nodes)[element]
        return element, (x - self.nodes[element]) / size, size

    def straight(self, name, step, x):
        element, t, _ = self._place(x)
        ends = self.fields[name][step, element]
        return ends[..., 0] * (1 - t) + ends[..., 1] * t

    def moment(self, step, x):
        element, t, size = self._place(x)
        m, v = (self.fields[name][step, element] for name in ("bending_moment", "shear_force"))
        return (
            m[..., 0] * (2 * t**3 - 3 * t**2 + 1)
            + m[..., 1] * (3 * t**2 - 2 * t**3)
            + size * (v[..., 0] * (t**3 - 2 * t**2 + t) + v[..., 1] * (t**3 - t**2))
        )

    def shear_utilization(self, step, x, span=None, supported=False):
        """Without high cyclic stress. With no span it is the ordinary method."""
        moment = self.moment(step, x)
        m_0 = -self.straight("axial_force", step, x) * H / 6
        beta_n = np.clip(1 + np.where(m_0 >= 0, 1, 2) * m_0 / np.abs(moment), 0, 2)
        p_w = np.where(moment > 0, AREAS[1], AREAS[-1]) / D
        common = (1 / D) ** 0.25 * (100 * p_w) ** (1 / 3) * D * 1000 / 1.3
        v_s = 397e-6 * 345e3 / 0.2 * (D / 1.15) / 1.1 * self.has_stirrups
        beta_a = 1 if span is None else 0.75 + 1.4 * D / span
        capacity = common * 0.2 * F_CD ** (1 / 3) * beta_n * beta_a + v_s
        if supported:
            phi = min(-0.17 + 0.3 * span / D + 0.33 / 0.1985, 1)
            deep = common * 0.19 * F_CD**0.5 * 5 / (1 + (span / D) ** 2) + phi * v_s
            capacity = max(capacity, deep)
        capacity = np.minimum(capacity, 1.25 * F_CD**0.5 * D * 1000 / 1.3)
        with np.errstate(divide="ignore"):
            return 1.05 * np.abs(self.straight("shear_force", step, x)) / capacity

    def by_equivalent_span(self, step):
        x = np.linspace(*self.clear, 200_001)
        signs = 2 * (self.moment(step, x) > 0) + (self.straight("shear_force", step, x) > 0)
        changes = np.flatnonzero(np.diff(signs))
        cuts = [x[0], *((x[changes] + x[changes + 1]) / 2), x[-1]]
        worst = 0.0
        for begin, end in zip(cuts, cuts[1:], strict=False):  # noqa: RUF007
            reach = min((end - begin) / 2, 1.5 * D)
            from_faces = [begin + reach] * bool(begin == x[0] and self.is_face[0])
            from_faces += [end - reach] * bool(end == x[-1] and self.is_face[1])
            for aim in from_faces or [begin + reach, end - reach]:
                section = np.clip(aim, *self.allowed)
                if not begin <= section <= end:
                    continue
                node = self.nodes[np.abs(self.nodes - section).argmin()]
                for side in (
                    (node - 1e-9, node + 1e-9) if abs(node - section) < H / 1000 else [section]
                ):
                    found = self.shear_utilization(step, side, end - begin, bool(from_faces))
                    worst = max(worst, found)
        return worst

    def by_ordinary_method(self, step):
        return self.shear_utilization(step, np.linspace(*self.allowed, 200_001)).max()

    def face_strain(self, step, x, y):
        return self.straight("axial_strain", step, x) - self.straight("curvature", step, x) * y

    def strain_utilization(self, step):
        size = H / 20_000
        x = np.arange(size / 2, self.length, size)
        worst = 0.0
        for y in (H / 2, -H / 2):
            total = np.append(0, np.cumsum(np.maximum(-self.face_strain(step, x, y), 0)))
            worst = max(worst, (total[20_000:] - total[:-20_000]).max() / 20_000)
        return 1.2 * worst / 0.01
