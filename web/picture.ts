/** Has a screen reader take a chart as one picture. Vega gives each group of marks a role, and no name. */
export function describeChart(container: Element, description: string): SVGSVGElement {
  const svg = container.querySelector('svg')!;
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', description);
  svg.querySelector(':scope > g')!.setAttribute('aria-hidden', 'true');
  return svg;
}
