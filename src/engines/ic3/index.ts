// IC3 (Bradley, VMCAI 2011). How a state becomes a cube, and a cube a lemma, depends on the theory.
import { featuresOf, isBitLevel } from '../../model/features.js';
import { asProtocol } from '../as-protocol.js';
import { onSystem, type Engine } from '../engine.js';
import { abstractIc3 } from './abstract-words.js';
import { bitIc3 } from './bits.js';
import { quantifiedIc3 } from './quantified/index.js';
import { theoryIc3 } from './theory/index.js';

export const run: Engine = (model, context) =>
  onSystem((goal) => {
    const features = featuresOf(goal.system);
    const { level } = context.settings;
    const ofProtocol = asProtocol(quantifiedIc3, goal, context);
    if (ofProtocol) return ofProtocol;
    const onBits =
      isBitLevel(features) &&
      level !== 'words' &&
      (context.settings.abstraction === 'words'
        ? abstractIc3(goal, context)
        : bitIc3(goal, model.horn !== undefined, context));
    return onBits || theoryIc3(goal, model.horn !== undefined, context);
  })(model, context);
