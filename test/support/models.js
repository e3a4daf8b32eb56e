// Small VMT models from their parts.

/** `variables` maps a name to its sort, or to its parameters' sorts and then its own. Next-state symbols end in `.next`. */
export function modelText({
  before = '',
  variables = { x: 'Int' },
  init = '(= x 0)',
  rules = {},
  properties = {},
  after = '',
}) {
  const declared = Object.entries(variables).map(([name, signature]) => {
    const [sort, ...parameters] = [signature].flat().reverse();
    const names = parameters.map((_, position) => `a${position}`);
    const bound = parameters.reverse().map((parameter, position) => `(${names[position]} ${parameter})`);
    const applied = names.length > 0 ? `(${name} ${names.join(' ')})` : name;
    return `(declare-fun ${name} (${parameters.join(' ')}) ${sort}) (define-fun .${name} (${bound.join(' ')}) ${sort} (! ${applied} :next ${name}.next))`;
  });
  return [
    before,
    ...declared,
    `(define-fun .init () Bool (! ${init} :init true))`,
    ...Object.entries(rules).map(([name, formula]) => `(define-fun ${name} () Bool ${formula})`),
    Object.keys(rules).length > 0
      ? `(define-fun .trans () Bool (! (or ${Object.keys(rules).join(' ')}) :trans true))`
      : '',
    ...Object.entries(properties).map(
      ([name, formula], index) => `(define-fun ${name} () Bool (! ${formula} :invar-property ${index}))`,
    ),
    after,
  ].join('\n');
}

/** Clients take a lock and give it back. */
export const LOCK = {
  before: '(declare-sort Client 0)',
  variables: { free: 'Bool', holds: ['Client', 'Bool'] },
  init: '(and free (forall ((c Client)) (not (holds c))))',
  rules: {
    take: '(exists ((c Client)) (and free (not free.next) (forall ((d Client)) (= (holds.next d) (or (= d c) (holds d))))))',
    give: '(exists ((c Client)) (and (holds c) free.next (forall ((d Client)) (= (holds.next d) (and (distinct d c) (holds d))))))',
  },
  properties: { mutex: '(forall ((a Client) (b Client)) (=> (and (holds a) (holds b)) (= a b)))' },
};

/** The same, but the lock stays free when it is taken. */
export const FAULTY_LOCK = {
  ...LOCK,
  rules: { ...LOCK.rules, take: LOCK.rules.take.replace('(not free.next)', 'free.next') },
};
