// Any text as LaTeX that plain pdflatex sets with no package, in either of the font encodings OT1 and T1.
// Symbols come from the mathematical fonts where they can, since a small TeX has the text symbols only as bitmaps.

/** From a list such as "α alpha β beta": each character, and what `write` makes of the word after it. */
function spelled(list: string, write: (word: string) => string): [string, string][] {
  return [...list.matchAll(/(\S+)\s+(\S+)/g)].map(([, character, word]) => [character, write(word)]);
}

/** Each character of `small`, as the one at its place in `plain`, lowered or raised by `sign`. */
function scripts(sign: '_' | '^', small: string, plain: string): [string, string][] {
  return [...small].map((character, i) => [character, `$${sign}{\\mathrm{${plain[i]}}}$`]);
}

/** For what OT1 lacks. LaTeX knows T1 without any package. */
const inT1 = (latex: string): string => `{\\fontencoding{T1}\\selectfont${latex}}`;

const GREEK = `α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa
  λ lambda μ mu µ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi
  ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega`;
const GREEK_AS_LATIN = 'Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ο o';
const MATHEMATICS = `± pm ∓ mp × times ÷ div · cdot ⋅ cdot ≤ leq ≥ geq ≠ neq ≈ approx ≡ equiv ∼ sim ∝ propto ≪ ll ≫ gg
  ∞ infty √ surd ∫ int ∑ sum ∏ prod ∂ partial ∆ Delta ∇ nabla ∈ in ∉ notin ⊂ subset ⊆ subseteq ∩ cap ∪ cup ∅ emptyset
  ∀ forall ∃ exists ¬ neg ∠ angle ⊥ perp ⊗ otimes ‖ Vert ℓ ell ← leftarrow → rightarrow ↔ leftrightarrow ↑ uparrow
  ↓ downarrow ↕ updownarrow ⇒ Rightarrow ⟨ langle ⟩ rangle ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil † dagger ‡ ddagger
  • bullet ● bullet ○ circ △ triangle ◇ diamond ✓ surd`;
const TEXT = `\\ textbackslash ~ textasciitilde ^ textasciicircum < textless > textgreater | textbar \` textasciigrave
  – textendash — textemdash ‘ textquoteleft ’ textquoteright “ textquotedblleft ” textquotedblright … dots
  ¡ textexclamdown ¿ textquestiondown § S ¶ P © copyright ® textregistered ™ texttrademark £ pounds € texteuro ¥ textyen
  ¢ textcent ‰ textperthousand ½ textonehalf ¼ textonequarter ¾ textthreequarters º textordmasculine ª textordfeminine
  ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ı i`;
const TEXT_IN_T1 = `ð dh Ð DH þ th Þ TH đ dj Đ DJ ŋ ng Ŋ NG « guillemotleft » guillemotright ‹ guilsinglleft
  › guilsinglright „ quotedblbase ‚ quotesinglbase`;

const SPELLINGS = new Map<string, string>([
  ...[...'#$%&_{}'].map((character): [string, string] => [character, `\\${character}`]),
  // At the start of a row, these two would be read as options of the \\ before them.
  ['[', '{[}'],
  ['*', '{*}'],
  // OT1 has a straight quote only in the typewriter font.
  ['"', '\\texttt{\\char34}'],
  ['−', '$-$'],
  ['°', '$^\\circ$'],
  ['˚', '$^\\circ$'],
  ['′', "$'$"],
  ['″', "$''$"],
  ['\u00a0', '~'],
  ['\u2009', '\\,'],
  ['\u202f', '\\,'],
  ['\u00ad', '\\-'],
  ['\u2010', '{-}'],
  ['\u2011', '\\mbox{-}'],
  ...spelled(`${GREEK} ${MATHEMATICS}`, (name) => `$\\${name}$`),
  ...spelled(GREEK_AS_LATIN, (letter) => letter),
  ...spelled(TEXT, (name) => `\\${name}{}`),
  ...spelled(TEXT_IN_T1, (name) => inT1(`\\${name}`)),
  ...scripts('_', '₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ', '0123456789+-=()aehijklmnoprstuvx'),
  ...scripts('^', '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵏᵖᴴᵀ', '0123456789+-=()inkpHT'),
]);

/** LaTeX's accent for each combining mark: over a letter, under one, and over a Greek one, as in η̄. */
const OVER = new Map(
  spelled(
    '\u0300 ` \u0301 \' \u0302 ^ \u0303 ~ \u0304 = \u0306 u \u0307 . \u0308 " \u030a r \u030b H \u030c v',
    String,
  ),
);
const UNDER = new Map(spelled('\u0323 d \u0326 textcommabelow \u0327 c \u0328 k \u0331 b', String));
const OVER_GREEK = new Map(spelled('\u0301 acute \u0302 hat \u0303 tilde \u0304 bar \u0307 dot \u0308 ddot', String));

/** A letter with one accent, if LaTeX has both. */
function accented(character: string): string | undefined {
  const [letter, mark, ...more] = character.normalize('NFD');
  if (more.length > 0) return undefined;
  if (GREEK.includes(`${letter} `) && letter > '~' && OVER_GREEK.has(mark))
    return `$\\${OVER_GREEK.get(mark)}{${SPELLINGS.get(letter)!.slice(1, -1)}}$`;
  if (!/[a-z]/i.test(letter)) return undefined;
  if (OVER.has(mark)) return `\\${OVER.get(mark)}{${/[ij]/.test(letter) ? `\\${letter}` : letter}}`;
  if (!UNDER.has(mark)) return undefined;
  const latex = `\\${UNDER.get(mark)}{${letter}}`;
  return UNDER.get(mark) === 'k' ? inT1(latex) : latex;
}

/**
 * The text as LaTeX, on one line. A character that pdflatex has no font for is written as its code, such as [U+4E2D].
 * @param lacking Such codes are added to it.
 */
export function latexText(text: string, lacking: Set<string>): string {
  const spell = (character: string): string => {
    const known = SPELLINGS.get(character) ?? (/^[ -~]$/.test(character) ? character : accented(character));
    if (known !== undefined) return known;
    if ([...character].length > 1) return [...character].map(spell).join('');
    const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
    lacking.add(code);
    return `{[}${code}]`;
  };
  const oneLine = text.normalize('NFC').replace(/[\t-\r \u0085\u2028\u2029]+/g, ' ');
  // Braces keep pairs such as -- from joining into another character.
  return oneLine
    .replace(/\P{M}\p{M}*|\p{M}/gu, spell)
    .replace(/([-',])(?=\1)|[-!?](?=\\text(?:endash|quoteleft))/g, '$&{}');
}
