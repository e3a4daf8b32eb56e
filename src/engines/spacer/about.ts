import { featuresOf } from '../../model/features.js';
import type { About } from '../about.js';
import { plainClausesOf } from '../../transforms/horn/plain.js';

const SWITCH = ['auto', 'on', 'off'];

export const about: About = {
  name: 'spacer',
  summary: "Z3's own Horn engine",
  settings: [
    { name: 'guidance', summary: 'Global guidance; auto tries both', default: 'auto', values: SWITCH },
    {
      name: 'quantifiers',
      summary: 'Quantified lemmas (Quic3); auto uses them where there are arrays',
      default: 'auto',
      values: SWITCH,
    },
  ],
  refusal(model) {
    if (model.system && featuresOf(model.system).uninterpretedSorts)
      return 'Spacer has no uninterpreted sorts';
    return model.system || plainClausesOf(model) ? null : 'Spacer has no uninterpreted sorts or symbols';
  },
};
