// A system together with the monitors of its LTL properties, which makes live properties of them.
import { all, and, eq, implies, not } from '../../logic/build.js';
import { apply, type Sym } from '../../logic/term.js';
import { Unsupported, unless } from '../../support/unsupported.js';
import type { Property, TransitionSystem } from '../system.js';
import { extended, type Monitor } from './monitor.js';
import { monitorOf } from './tableau.js';

export interface LiveProduct {
  readonly system: TransitionSystem;
  /** By property, the variable that switches its monitor on. A lone property has none. */
  readonly switches: ReadonlyMap<number, Sym>;
}

/** The system with this temporal property alone, as a live one. Throws `Unsupported` as `monitorOf` does. */
export function productFor(system: TransitionSystem, property: Property): TransitionSystem {
  const alone = { ...system, properties: [property] };
  return property.kind === 'ltl'
    ? withMonitors(alone, new Map([[property, monitorOf(system, property)]]))
    : alone;
}

/** The product for all properties. An LTL property that has no monitor stays as it is. */
export function liveProduct(system: TransitionSystem): LiveProduct {
  const monitors = new Map<Property, Monitor>();
  const switches = new Map<number, Sym>();
  for (const property of system.properties.filter(({ kind }) => kind === 'ltl')) {
    const monitor = unless(Unsupported, () => monitorOf(system, property));
    if (!monitor) continue;
    const isAlone = system.properties.length === 1;
    monitors.set(property, isAlone ? monitor : switchable(monitor));
    if (!isAlone) switches.set(property.index, monitor.active.current);
  }
  return { system: monitors.size > 0 ? withMonitors(system, monitors) : system, switches };
}

/** A run may start with the monitor off. It then stays off and blocks nothing, so other properties keep their runs. */
function switchable(monitor: Monitor): Monitor {
  const { state, init, step, bad, active } = monitor;
  const isOn = apply(active.current);
  return {
    ...monitor,
    state: [...state, active],
    init: implies(isOn, init),
    step: and(eq(apply(active.next), isOn), implies(isOn, step)),
    bad: and(isOn, bad),
  };
}

function withMonitors(
  system: TransitionSystem,
  byProperty: ReadonlyMap<Property, Monitor>,
): TransitionSystem {
  const monitors = [...byProperty.values()];
  const state = monitors.flatMap((monitor) => monitor.state);
  const [init, step] = [all(monitors.map((one) => one.init)), all(monitors.map((one) => one.step))];
  return {
    ...extended(system, { state, init, step }),
    rigid: [...system.rigid, ...monitors.flatMap(({ rigid }) => rigid)],
    properties: system.properties.map((property) => {
      const monitor = byProperty.get(property);
      return monitor ? { ...property, kind: 'live', formula: not(monitor.bad) } : property;
    }),
  };
}
