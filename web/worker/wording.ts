// The readers' remedies, as the playground offers them. It has a field for the repeater's location, and nothing else.
import type { Term, Wording } from '../../lib/message';
import { isRemedy } from '../../planner/inputs/remedies';
import type { RemedyKind } from '../../planner/inputs/remedies';

const LOCATION: RemedyKind[] = ['location', 'missingLocation'];
const isLocation = ({ kind }: Term): boolean => LOCATION.includes(kind as RemedyKind);

export const asksForLocation = (terms: readonly Term[]): boolean => terms.some(isLocation);

export const PAGE_WORDING: Wording = {
  wordsFor: (term) =>
    isLocation(term) ? 'the repeater’s latitude and longitude, in the field on this page' : term.text,
  footnote: (terms) =>
    terms.some((term) => isRemedy(term) && !isLocation(term))
      ? ' (this page has no such option, so change the file itself, or use the command line)'
      : '',
};
