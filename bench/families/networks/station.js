// An interlocking whose tracks, points, routes and signals are separate components, laid out from a seeded random plan.
import { Random } from '../../../dist/support/random.js';
import { Network, and, not, or, range, set } from './builder.js';

const [IDLE, LOCKING, SET, RELEASING] = [0, 1, 2, 3];
const PARALLEL_LINES = 3;
const TIMEOUT = 20;

/** Tracks lie in parallel lines, and some have a point. A route runs over a few tracks, and may change lines at a point. */
function planOf(size, seed) {
  const random = new Random(seed);
  const routeCount = Math.max(2, Math.round(size / 4));
  const pointCount = Math.max(1, Math.round(size / 8));
  const trackCount = Math.max(3 * PARALLEL_LINES, size - 2 * routeCount - pointCount);
  const points = new Set(random.shuffled(range(trackCount)).slice(0, pointCount));
  const routes = range(routeCount).map(() => {
    const path = [];
    let track = random.below(trackCount - 2 * PARALLEL_LINES);
    for (let left = 3 + random.below(3); left > 0 && track < trackCount; left--) {
      const turns = points.has(track) && random.below(2) === 1;
      path.push({ track, turns });
      track += PARALLEL_LINES + (turns ? 1 : 0);
    }
    return path;
  });
  return { tracks: range(trackCount), points, routes };
}

/**
 * No two routes over one track show green together, and a green route's points lie still and right.
 * One faulty route gives its tracks back, green or not, when a train has stood on its last track for long.
 */
export function station(size, isFaulty, seed = 1) {
  const net = new Network();
  const { tracks, points, routes } = planOf(size, seed);
  const usersOf = tracks.map(() => []);
  routes.forEach((path, route) => path.forEach(({ track }) => usersOf[track].push(route)));
  for (const track of tracks)
    for (const name of ['locked', 'occupied']) net.variable(name + track, 'Bool', false);
  for (const track of points)
    for (const name of ['reverse', 'moving']) net.variable(name + track, 'Bool', false);
  routes.forEach((path, route) => {
    net.variable(`green${route}`, 'Bool', false);
    for (const name of ['phase', 'waited']) net.variable(name + route, 'Int', 0);
    for (const { track } of path) net.variable(`holds${route}_${track}`, 'Bool', false);
  });

  for (const track of tracks) {
    const grants = usersOf[track].flatMap((route) => {
      const holding = (value) => [set(`holds${route}_${track}`, value), set(`locked${track}`, value)];
      return [
        [
          `lock${route}`,
          and(`(= phase${route} ${LOCKING})`, not(`locked${track}`), not(`occupied${track}`), holding(true)),
        ],
        [
          `unlock${route}`,
          and(
            `(= phase${route} ${RELEASING}) holds${route}_${track}`,
            not(`occupied${track}`),
            holding(false),
          ),
        ],
      ];
    });
    net.component(`track${track}`, {
      enter: and(or(usersOf[track].map((route) => `green${route}`)), set(`occupied${track}`, true)),
      leave: set(`occupied${track}`, false),
      ...Object.fromEntries(grants),
    });
  }
  for (const track of points) {
    const wanted = usersOf[track].map((route) => `(and holds${route}_${track} (= phase${route} ${LOCKING}))`);
    net.component(`point${track}`, {
      throw: and(or(wanted), not(`occupied${track}`), set(`moving${track}`, true)),
      arrive: and(
        `moving${track}`,
        set(`moving${track}`, false),
        set(`reverse${track}`, not(`reverse${track}`)),
      ),
    });
  }

  const inPosition = (path) =>
    path
      .filter(({ track }) => points.has(track))
      .flatMap(({ track, turns }) => [not(`moving${track}`), `(= reverse${track} ${turns})`]);
  const faulty = isFaulty ? usersOf.findLast((users) => users.length > 1)?.[0] : undefined;
  routes.forEach((path, route) => {
    const [phase, green, waited] = [`phase${route}`, `green${route}`, `waited${route}`];
    const move = (from, to) => [`(= ${phase} ${from})`, set(phase, to)];
    const held = path.map(({ track }) => `holds${route}_${track}`);
    net.component(`route${route}`, {
      request: and(move(IDLE, LOCKING), set(waited, 0)),
      abandon: and(move(LOCKING, RELEASING)),
      establish: and(move(LOCKING, SET), held, inPosition(path)),
      wait: and(
        `(= ${phase} ${SET}) occupied${path.at(-1).track} (< ${waited} ${TIMEOUT})`,
        set(waited, `(+ ${waited} 1)`),
      ),
      cancel: and(
        move(SET, RELEASING),
        route === faulty ? or(not(green), `(= ${waited} ${TIMEOUT})`) : not(green),
      ),
      finish: and(move(RELEASING, IDLE), held.map(not)),
    });
    net.component(`signal${route}`, {
      clear: and(
        `(= ${phase} ${SET})`,
        path.map(({ track }) => not(`occupied${track}`)),
        set(green, true),
      ),
      replace: set(green, false),
    });
  });
  const conflicts = usersOf.flatMap((users) =>
    users.flatMap((a, position) => users.slice(0, position).map((b) => not(`(and green${a} green${b})`))),
  );
  const aligned = routes.flatMap((path, route) =>
    inPosition(path).map((fact) => `(=> green${route} ${fact})`),
  );
  return net.requiring('interlocked', and([...new Set(conflicts)], aligned));
}
