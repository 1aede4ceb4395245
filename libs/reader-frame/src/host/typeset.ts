const LONGEST_FORMULA = 10_000;

/** MathML for each formula; null leaves it as its source. The typesetter loads on first use. */
export async function typeset(formulas: { tex: string; display: boolean }[]): Promise<(string | null)[]> {
  const { default: temml } = await import('temml');
  const macros = {};
  return formulas.map(({ tex, display }) => {
    if (tex.length > LONGEST_FORMULA) return null;
    try {
      return temml.renderToString(tex, { displayMode: display, throwOnError: true, macros });
    } catch {
      return null;
    }
  });
}
