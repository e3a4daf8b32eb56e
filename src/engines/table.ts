import type { About } from './about.js';
import { about as abstractL2s } from './abstract-l2s/about.js';
import { about as bdd } from './bdd/about.js';
import { about as acceleration } from './acceleration/about.js';
import { about as bmc } from './bmc/about.js';
import { withClauseViews } from './clause-views.js';
import { about as compositional } from './compositional/about.js';
import { about as condsafe } from './condsafe/about.js';
import { about as eager } from './eager/about.js';
import type { Engine } from './engine.js';
import { about as fairCycles } from './fair-cycles/about.js';
import { about as guess } from './guess/about.js';
import { about as ic3 } from './ic3/about.js';
import { about as kind } from './kind/about.js';
import { about as kLiveness } from './k-liveness/about.js';
import { about as l2s } from './l2s/about.js';
import { about as lasso } from './lasso/about.js';
import { about as lazy } from './lazy/about.js';
import { about as ranking } from './ranking/about.js';
import { about as recurrentSet } from './recurrent-set/about.js';
import { about as rlive } from './rlive/about.js';
import { about as simulation } from './simulation/about.js';
import { about as spacer } from './spacer/about.js';
import { about as summaries } from './summaries/about.js';
import { about as traceAbstraction } from './trace-abstraction/about.js';
import type { Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import { isTemporal } from '../model/temporal/operators.js';

interface EngineRow extends About {
  load(): Promise<{ run: Engine }>;
}

export const ENGINES: readonly EngineRow[] = [
  { ...withClauseViews(bmc), load: () => import('./bmc/index.js') },
  { ...withClauseViews(kind), load: () => import('./kind/index.js') },
  { ...withClauseViews(ic3), load: () => import('./ic3/index.js') },
  { ...acceleration, load: () => import('./acceleration/index.js') },
  { ...compositional, load: () => import('./compositional/index.js') },
  { ...withClauseViews(guess), load: () => import('./guess/index.js') },
  { ...withClauseViews(summaries), load: () => import('./summaries/index.js') },
  { ...lazy, load: () => import('./lazy/index.js') },
  { ...eager, load: () => import('./eager/index.js') },
  { ...condsafe, load: () => import('./condsafe/index.js') },
  { ...traceAbstraction, load: () => import('./trace-abstraction/index.js') },
  { ...withClauseViews(spacer), load: () => import('./spacer/index.js') },
  { ...simulation, load: () => import('./simulation/index.js') },
  { ...bdd, load: () => import('./bdd/index.js') },
  { ...lasso, load: () => import('./lasso/index.js') },
  { ...kLiveness, load: () => import('./k-liveness/index.js') },
  { ...l2s, load: () => import('./l2s/index.js') },
  { ...ranking, load: () => import('./ranking/index.js') },
  { ...recurrentSet, load: () => import('./recurrent-set/index.js') },
  { ...abstractL2s, load: () => import('./abstract-l2s/index.js') },
  { ...rlive, load: () => import('./rlive/index.js') },
  { ...fairCycles, load: () => import('./fair-cycles/index.js') },
];

export function engineNamed(name: string): EngineRow | undefined {
  return ENGINES.find((row) => row.name === name);
}

/** Whether the engine, which may be an external one, is for this kind of property. */
export function isEngineFor(name: string, property: PropertyName): boolean {
  return engineNamed(name)?.isTemporal ? isTemporal(property) : property.kind === 'invariant';
}

/** The engines that can take the model, and some property of it. */
export function enginesFor(model: Model): string[] {
  const { properties } = model;
  const suits = ({ name, isTemporal }: About): boolean =>
    properties.length === 0 ? !isTemporal : properties.some((property) => isEngineFor(name, property));
  return ENGINES.filter((row) => suits(row) && !row.refusal(model)).map(({ name }) => name);
}
