"""Sums up a member's forces and strains at each step. All arrays have the steps side by side."""

import numpy as np

from postproc.plugin import Floats, compiled, lanes
from postproc_checks.evidence.bounds import Bounds, most_moments, nominal_moment
from postproc_checks.mechanics.moment_curve import Ends, ends_at

_WORTH_COMBINING = 0.8  # of the nominal moment, with the other plane's
_LANES = 256

# The rows of `force_summary`.
USAGE, MOMENT, THRUST, TENSION = range(4)
# Each begins three: the moment over its bound, that moment, and the nominal strength.
EXCESS, ELASTIC_EXCESS = 4, 7
# The rows of `strain_summary`.
BENDING, BAR, COMPRESSION, MEAN_AXIAL, MEAN_BENDING = range(5)
# What `keep_extremes` keeps: those of the forces, and from here on the first three of the strains.
OF_STRAINS, EXTREMES = 10, 13

Forces = tuple[Floats, Floats, Floats, Floats]  # the edges, N, V and M
Faces = tuple[Floats, Floats, Floats]  # the edges, and the strains of the top and the bottom


@compiled
def moment_within(shear: Ends, moment: Ends, length: float, t: float) -> float:
    """Straight between a segment's ends, plus the bulge of a uniform load."""
    bulge = (shear[0] - shear[1]) * length * t * (1 - t) / 2
    return moment[0] + t * (moment[1] - moment[0]) + bulge


@compiled
def _moment_range(shear: Ends, moment: Ends, length: float, part: Ends) -> Ends:
    """The lowest and the highest, of the ends and the middle of a part of a segment."""
    near = moment_within(shear, moment, length, part[0])
    far = moment_within(shear, moment, length, part[1])
    middle = moment_within(shear, moment, length, (part[0] + part[1]) / 2)
    return min(near, far, middle), max(near, far, middle)


@compiled
def bar_strains(strains: Floats, own: Bounds, reached: Floats) -> Floats:
    """What the bars have reached by each step of a `strain_summary`, from each member's so far.

    That is as if the concrete had no depth in compression, and NaN while it is not known.
    """
    found, steps = np.empty(strains.shape[1]), strains.shape[1] // len(reached)
    for member in range(len(reached)):
        so_far = reached[member, 0]
        for step in range(member * steps, (member + 1) * steps):
            now = lanes.higher(strains[BAR, step], (1 + own.reach) * strains[BENDING, step])
            found[step] = so_far = lanes.higher(so_far, now)
        reached[member, 0] = so_far
    return found


@compiled
def force_summary(forces: Forces, span: Ends, own: Bounds, reached: Floats) -> Floats:
    """The extremes in the clear length. USAGE is of the whole member."""
    edges, axial, shear, moment = forces
    found = np.zeros((OF_STRAINS, axial.shape[2]))
    found[THRUST], found[TENSION] = -np.inf, -np.inf
    bars = own.areas[0] + own.areas[1] + own.web
    per_tension, per_compression = 1 / (bars * own.steel), 1 / own.concrete / own.area
    per_moment = 1 / (own.steel * (own.levers[0] + own.levers[1]) + 1e-9)
    per_hogging, per_sagging = per_moment / (own.areas[0] + 1), per_moment / (own.areas[1] + 1)
    # Under compression, no moment below this can be too much.
    harmless = min(own.areas[0], own.areas[1]) / per_moment
    # In the clear length, or NaN: the mean N, and the lowest and the highest M.
    means, lows, highs = np.empty(_LANES), np.empty(_LANES), np.empty(_LANES)
    for begin in range(0, axial.shape[2], _LANES):
        some = slice(begin, begin + _LANES)
        usage, largest = found[USAGE, some], found[MOMENT, some]
        thrust, tension = found[THRUST, some], found[TENSION, some]
        for k in range(len(edges) - 1):
            n0, n1, length = axial[0, k, some], axial[1, k, some], edges[k + 1] - edges[k]
            v0, v1 = shear[0, k, some], shear[1, k, some]
            m0, m1 = moment[0, k, some], moment[1, k, some]
            first, last = max(edges[k], span[0]), min(edges[k + 1], span[1])
            clear = (first - edges[k]) / length, (last - edges[k]) / length
            for step in range(len(usage)):
                force, v, m = (n0[step] + n1[step]) / 2, (v0[step], v1[step]), (m0[step], m1[step])
                middle = moment_within(v, m, length, 0.5)
                high, low = max(m[0], m[1], middle), min(m[0], m[1], middle)
                here = max(high * per_sagging, -low * per_hogging)
                here += max(force * per_tension, -force * per_compression)
                usage[step] = max(usage[step], here)
                means[step], lows[step], highs[step] = force if here >= 0 else np.nan, low, high
            if 1000 * (last - first) < length:
                continue
            for step in range(len(usage) if last - first < length else 0):
                v, m = (v0[step], v1[step]), (m0[step], m1[step])
                lows[step], highs[step] = _moment_range(v, m, length, clear)
            telling = False
            for step in range(len(usage)):
                unknown, size = 0 * means[step], max(highs[step], -lows[step])
                thrust[step] = max(thrust[step], unknown - n0[step], unknown - n1[step])
                tension[step] = max(tension[step], unknown + n0[step], unknown + n1[step])
                largest[step] = max(largest[step], unknown + highs[step], unknown - lows[step])
                telling |= size > (harmless if means[step] <= 0 else 0.0)
            for step in range(len(usage) if telling else 0):
                floor, sizes = harmless if means[step] <= 0 else 0.0, (-lows[step], highs[step])
                for face in range(2 if max(sizes[1], sizes[0]) > floor else 0):
                    if sizes[face] > floor and not np.isnan(means[step]):
                        lane = begin + step
                        _weigh(own, face, sizes[face], -means[step], reached[lane], found, lane)
    return found


@lanes.in_place
def _weigh(
    own: Bounds, face: int, size: float, thrust: float, reached: float, found: Floats, step: int
) -> None:
    """Raises a step's excesses by a moment that stretches this face."""
    limit = nominal_moment(own, face, thrust)
    if size > _WORTH_COMBINING * limit:
        most, elastic = most_moments(own, face, thrust, limit, reached)
        for row, bound in ((EXCESS, most), (ELASTIC_EXCESS, elastic)):
            if size / bound > found[row, step]:
                found[row, step], found[row + 1, step] = size / bound, size
                found[row + 2, step] = max(limit, 0.0)


@lanes.in_place
def keep_extremes(forces: Floats, strains: Floats, extremes: Floats) -> None:
    """Raises each member's. An excess takes its moment and its strength along."""
    steps = forces.shape[1] // len(extremes)
    for member in range(len(extremes)):
        own, kept = slice(member * steps, (member + 1) * steps), extremes[member]
        for row in range(EXCESS):
            kept[row] = max(kept[row], lanes.highest(forces[row, own]))
        for row in range(EXTREMES - OF_STRAINS):
            kept[OF_STRAINS + row] = max(kept[OF_STRAINS + row], lanes.highest(strains[row, own]))
        for row in (EXCESS, ELASTIC_EXCESS):
            rises = lanes.highest(forces[row, own]) > kept[row]
            for step in range(own.start, own.stop if rises else 0):
                if forces[row, step] > kept[row]:
                    for one in range(row, row + 3):
                        kept[one] = forces[one, step]


@compiled
def strain_summary(faces: Faces, own: Bounds) -> Floats:
    """NaN where a strain is. BENDING is half the difference of the two faces."""
    edges, top, bottom = faces
    found = np.zeros((5, top.shape[2]))
    for begin in range(0, top.shape[2], _LANES):
        some = slice(begin, begin + _LANES)
        bending, bar, compression = found[BENDING, some], found[BAR, some], found[COMPRESSION, some]
        mean_axial, mean_bending = found[MEAN_AXIAL, some], found[MEAN_BENDING, some]
        for k in range(top.shape[1]):
            share = (edges[k + 1] - edges[k]) / (edges[-1] - edges[0]) / 2
            for end in range(2):
                tops, bottoms = top[end, k, some], bottom[end, k, some]
                for step in range(len(tops)):
                    axial, rise = (bottoms[step] + tops[step]) / 2, (tops[step] - bottoms[step]) / 2
                    bending[step] = max(bending[step], abs(rise))
                    bar[step] = max(bar[step], axial + abs(rise) * own.reach)
                    compression[step] = max(compression[step], abs(rise) - axial)
                    mean_axial[step] += share * (axial + rise * own.centroid)
                    mean_bending[step] += share * abs(rise)
        for step in range(len(bar)):
            unknown = 0.0 * mean_axial[step]
            bending[step], bar[step] = bending[step] + unknown, bar[step] + unknown
            compression[step] += unknown
    return found


@compiled
def agreement(forces: Forces, faces: Faces, last: Floats, votes: Floats) -> None:
    """Adds how far each member's moment has changed with the curvature, and how far against it.

    Changes, since a hinge keeps its curvature when its moment turns. `last` holds both, at each
    segment's near end, from the step before.
    """
    (edges, _, shear, moment), (strain_edges, top, bottom) = forces, faces
    steps, k = top.shape[2] // len(votes), 0
    now, bent = np.empty(steps + 1), np.empty(steps + 1)
    for segment in range(0, len(strain_edges) - 1, 1 + len(strain_edges) // 6):
        x = strain_edges[segment]
        while k < len(edges) - 2 and edges[k + 1] <= x:
            k += 1
        length = edges[k + 1] - edges[k]
        t = (x - edges[k]) / length
        for member in range(len(votes)):
            now[0], bent[0], gaps = last[member, segment, 0], last[member, segment, 1], False
            for step in range(steps):
                lane = member * steps + step
                v, m = ends_at(shear, k, lane), ends_at(moment, k, lane)
                now[step + 1] = moment_within(v, m, length, t)
                bent[step + 1] = ends_at(bottom, segment, lane)[0] - ends_at(top, segment, lane)[0]
                gaps |= np.isnan(now[step + 1] + bent[step + 1])
            for step in range(steps if gaps else 0):
                if np.isnan(now[step + 1] + bent[step + 1]):
                    now[step + 1], bent[step + 1] = now[step], bent[step]
            along = against = 0.0
            for step in range(steps):
                rise, turn = now[step + 1] - now[step], bent[step + 1] - bent[step]
                change = rise if turn > 0 else -rise if turn < 0 else 0.0
                along = lanes.plus(along, max(change, 0.0))
                against = lanes.plus(against, max(-change, 0.0))
            last[member, segment, 0], last[member, segment, 1] = now[steps], bent[steps]
            votes[member, 0] += along
            votes[member, 1] += against
