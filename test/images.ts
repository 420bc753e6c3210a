// Every path among a few boxes, by trying each sequence of faces and edges in space. It shares no code with the tracer.
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const along = (a, b, t) => [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const size = (a) => Math.sqrt(dot(a, a));
const UP = [0, 0, 1];

/** A box has its middle on the ground, and reaches `halves` along each of its three axes. */
export function box(x, y, turnRad, halves) {
  const axes = [[Math.cos(turnRad), Math.sin(turnRad), 0], [-Math.sin(turnRad), Math.cos(turnRad), 0], UP];
  const corner = (i, j) => along(along([x, y, 0], axes[0], i * halves[0]), axes[1], j * halves[1]);
  const corners = [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1)];
  return { middle: [x, y, 0], axes, halves, corners, heightM: halves[2], rings: [corners.map(([x, y]) => [x, y])] };
}

export function enters({ middle, axes, halves }, from, to) {
  let first = 0;
  let last = 1;
  axes.forEach((axis, i) => {
    const start = dot(minus(from, middle), axis);
    const step = dot(minus(to, from), axis);
    const ends = [-1, 1].map((side) => (side * (halves[i] - 1e-9) - start) / step);
    first = Math.max(first, Math.min(...ends));
    last = Math.min(last, Math.max(...ends));
  });
  return first < last;
}

const facesOf = ({ middle, axes, halves }) =>
  [
    [0, 1],
    [0, -1],
    [1, 1],
    [1, -1],
    [2, 1],
  ].map(([i, side]) => ({
    letter: i === 2 ? 'r' : 'w',
    normal: axes[i].map((part) => side * part),
    point: along(middle, axes[i], side * halves[i]),
    holds: (point) =>
      point[2] > 0 && axes.every((axis, j) => Math.abs(dot(minus(point, middle), axis)) < halves[j] + 1e-9),
  }));

const edgesOf = ({ corners, heightM }) =>
  corners.slice(1).flatMap((corner, i) => [
    { letter: 'v', start: corner, span: [0, 0, heightM] },
    { letter: 'h', start: along(corner, UP, heightM), span: minus(corners[i], corner) },
  ]);

/** The length and the letters of each path, for at most `depth` interactions. */
export function pathsByImages(boxes, from, to, depth) {
  const faces = [{ letter: 'g', normal: UP, point: [0, 0, 0], holds: () => true }, ...boxes.flatMap(facesOf)];
  const outOf = (face, point) => dot(minus(point, face.point), face.normal);
  const imagesOf = (at, left, parent?, face?) => {
    const image = { at, parent, face, letters: (parent?.letters ?? '') + (face?.letter ?? '') };
    const before = left > 0 ? faces.filter((next) => outOf(next, at) > 0) : [];
    return [
      image,
      ...before.flatMap((next) => imagesOf(along(at, next.normal, -2 * outOf(next, at)), left - 1, image, next)),
    ];
  };
  const reaches = (image, point) => {
    const { at, face, parent } = image;
    if (face && outOf(face, point) < 1e-6) return false;
    const last = face
      ? along(point, minus(at, point), outOf(face, point) / (outOf(face, point) - outOf(face, at)))
      : at;
    return (
      (!face || face.holds(last)) && !boxes.some((own) => enters(own, last, point)) && (!face || reaches(parent, last))
    );
  };
  const outs = imagesOf(from, depth);
  const backs = imagesOf(to, depth - 1);
  const paths = outs
    .filter((out) => reaches(out, to))
    .map(({ at, letters }) => ({ letters, lengthM: size(minus(to, at)) }));
  const pairs = outs.flatMap((out) =>
    backs.filter((back) => (out.letters + back.letters).length < depth).map((back) => [out, back]),
  );
  for (const { letter, start, span } of boxes.flatMap(edgesOf))
    for (const [out, back] of pairs) {
      const [a, b] = [out, back].map(({ at }) => dot(minus(at, start), span) / dot(span, span));
      const offA = size(minus(out.at, along(start, span, a)));
      const offB = size(minus(back.at, along(start, span, b)));
      const part = (a * offB + b * offA) / (offA + offB);
      const point = along(start, span, part);
      if (part > 0 && part < 1 && reaches(out, point) && reaches(back, point)) {
        const letters = out.letters + letter + [...back.letters].reverse().join('');
        paths.push({ letters, lengthM: size(minus(point, out.at)) + size(minus(point, back.at)) });
      }
    }
  return paths;
}
