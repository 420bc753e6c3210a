// How much of a wave a surface reflects, by Fresnel, and an edge diffracts, by the uniform theory of diffraction (UTD).
//
// [M] is McNamara, Pistorius and Malherbe, Introduction to the Uniform Geometrical Theory of Diffraction, 1990, as
// DiffeRT 0.12 cites it. [S] is the Primer on Electromagnetics in Sionna's documentation, whose equations go by label.

export interface Complex {
  re: number;
  im: number;
}

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / size, im: (a.im * b.re - a.re * b.im) / size };
}

/** ITU-R P.2040, Table 3: ε′, and the conductivity c · f^d in S/m, with f in GHz, over the band for which they were fitted. */
export const MATERIALS = {
  concrete: { permittivity: 5.24, c: 0.0462, d: 0.7822, bandGhz: [1, 100] },
  brick: { permittivity: 3.91, c: 0.0238, d: 0.16, bandGhz: [1, 40] },
  glass: { permittivity: 6.31, c: 0.0036, d: 1.3394, bandGhz: [0.1, 100] },
  metal: { permittivity: 1, c: 1e7, d: 0, bandGhz: [1, 100] },
};

const VACUUM_F_PER_M = 8.8541878128e-12;

/** The complex relative permittivity η = ε′ − jσ/(ωε₀); [S], `eta`. */
export function permittivityOf(material: keyof typeof MATERIALS, carrierGhz: number): Complex {
  const { permittivity, c, d } = MATERIALS[material];
  return { re: permittivity, im: -(c * carrierGhz ** d) / (2 * Math.PI * carrierGhz * 1e9 * VACUUM_F_PER_M) };
}

/**
 * Of a half-space, for an angle θ from its normal: with the field across the plane of incidence (TE), and in it (TM).
 * With a = √(η − sin²θ), these are (cos θ − a)/(cos θ + a) and (η cos θ − a)/(η cos θ + a); [S], `fresnel_vac`.
 */
export function fresnel(eta: Complex, cosine: number): [te: Complex, tm: Complex] {
  const under = eta.re - 1 + cosine * cosine;
  const rootRe = Math.sqrt((Math.sqrt(under * under + eta.im * eta.im) + under) / 2);
  const rootIm = eta.im / (2 * rootRe);
  const ratio = (re: number, im: number): Complex =>
    over({ re: re - rootRe, im: im - rootIm }, { re: re + rootRe, im: im + rootIm });
  return [ratio(cosine, 0), ratio(eta.re * cosine, eta.im * cosine)];
}

/** Below this the power series keeps nine digits, and above it the asymptotic one keeps seven. */
const SERIES_UP_TO = 17;

/**
 * Kouyoumjian and Pathak's F(x) = 2j √x e^(jx) ∫ e^(−jτ²) dτ, from √x on; [M], eq. 4.72, p. 184.
 * It rises from 0 on a shadow boundary to 1.
 */
export function transition(x: number): Complex {
  const isSmall = x < SERIES_UP_TO;
  // Each term is the last, times j and a real factor.
  let re = 1;
  let im = 0;
  let termRe = 1;
  let termIm = 0;
  for (let k = 1; Math.abs(termRe) + Math.abs(termIm) > 1e-9 && (isSmall || k < x); k++) {
    const factor = isSmall ? (2 * x) / (2 * k + 1) : (2 * k - 1) / (2 * x);
    const turned = -factor * termIm;
    termIm = factor * termRe;
    termRe = turned;
    re += termRe;
    im += termIm;
  }
  if (!isSmall) return { re, im };
  const size = Math.sqrt(Math.PI * x);
  const rad = x + Math.PI / 4;
  return { re: size * Math.cos(rad) + 2 * x * im, im: size * Math.sin(rad) - 2 * x * re };
}

/**
 * The UTD's terms for a wedge that is open over `openRad`: that of the two shadow boundaries, and that of each face's
 * reflection. The angles count from the first face. `kL` is the wavenumber times the distance parameter.
 * These are D₁ + D₂, D₄ and D₃ of [S], under Diffraction; [M], pp. 268–273.
 */
export function wedgeTerms(
  openRad: number,
  inRad: number,
  outRad: number,
  kL: number,
): [shadow: Complex, first: Complex, second: Complex] {
  const n = openRad / Math.PI;
  const term = (rad: number): Complex => {
    // The angle from the nearest boundary.
    const offRad = rad - 2 * openRad * Math.round(rad / (2 * openRad)) || 1e-12;
    const { re, im } = transition(2 * kL * Math.sin(offRad / 2) ** 2);
    // With the common factor −e^(−jπ/4) / (2n √(2π)).
    const size = -1 / Math.tan(offRad / (2 * n)) / (4 * n * Math.sqrt(Math.PI));
    return { re: size * (re + im), im: size * (im - re) };
  };
  const a = term(Math.PI + outRad - inRad);
  const b = term(Math.PI - outRad + inRad);
  return [{ re: a.re + b.re, im: a.im + b.im }, term(Math.PI - outRad - inRad), term(Math.PI + outRad + inRad)];
}
