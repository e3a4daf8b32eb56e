// Seeded protocols of any number of processes, each with a phase and a flag, around one shared flag.
import { Random } from '../../dist/support/random.js';
import { search } from './random-system.js';

const PHASES = ['idle', 'trying', 'waiting', 'critical'];

/** Gives the VMT `text`, and `isUnsafe(n)`, which searches all states of n processes. */
export function randomProtocol(seed) {
  const random = new Random(seed);
  const maybe = (items) => (random.below(2) === 0 ? random.pick(items) : undefined);
  const rules = [0, 1, 2, 3, random.below(4)].map((from) => ({
    from,
    to: (from + 1) % PHASES.length,
    needsShared: maybe([true, false]),
    othersAvoid: maybe([1, 2, 3]),
    witnessFlag: random.below(4) === 0 ? random.pick([true, false]) : undefined,
    setsShared: maybe([true, false]),
    setsFlag: maybe([true, false]),
  }));

  const given = (value, text) => (value === undefined ? '' : text);
  const ruleText = (rule) => `(exists ((p Proc)) (and (= (phase p) ${PHASES[rule.from]})
    ${given(rule.needsShared, `(= shared ${rule.needsShared})`)}
    ${given(rule.othersAvoid, `(forall ((q Proc)) (or (= q p) (distinct (phase q) ${PHASES[rule.othersAvoid]})))`)}
    ${given(rule.witnessFlag, `(exists ((q Proc)) (and (distinct q p) (= (select flag q) ${rule.witnessFlag})))`)}
    (= shared.next ${rule.setsShared ?? 'shared'})
    (= flag.next ${rule.setsFlag === undefined ? 'flag' : `(store flag p ${rule.setsFlag})`})
    (forall ((q Proc)) (= (phase.next q) (ite (= q p) ${PHASES[rule.to]} (phase q))))))`;
  const text = `
    (declare-sort Proc 0)
    (declare-datatypes ((Phase 0)) ((${PHASES.map((name) => `(${name})`).join(' ')})))
    (declare-fun phase (Proc) Phase) (declare-fun phase.next (Proc) Phase)
    (define-fun .phase ((p Proc)) Phase (! (phase p) :next phase.next))
    (declare-const flag (Array Proc Bool)) (declare-const flag.next (Array Proc Bool))
    (define-fun .flag () (Array Proc Bool) (! flag :next flag.next))
    (declare-const shared Bool) (declare-const shared.next Bool)
    (define-fun .shared () Bool (! shared :next shared.next))
    (define-fun .init () Bool (! (and (not shared) (= flag (lambda ((p Proc)) false))
      (forall ((p Proc)) (= (phase p) idle))) :init true))
    (define-fun .trans () Bool (! (or ${rules.map(ruleText).join('\n')}) :trans true))
    (define-fun mutex () Bool (! (forall ((p Proc) (q Proc))
      (=> (and (= (phase p) critical) (= (phase q) critical)) (= p q))) :invar-property 0))`;

  const successors = ({ phases, flags, shared }) =>
    rules.flatMap((rule) =>
      phases.flatMap((phase, p) => {
        const someOther = (test) => phases.some((_, q) => q !== p && test(q));
        const isEnabled =
          phase === rule.from &&
          shared === (rule.needsShared ?? shared) &&
          !someOther((q) => phases[q] === rule.othersAvoid) &&
          (rule.witnessFlag === undefined || someOther((q) => flags[q] === rule.witnessFlag));
        const after = { phases: phases.with(p, rule.to), flags: flags.with(p, rule.setsFlag ?? flags[p]) };
        return isEnabled ? [{ ...after, shared: rule.setsShared ?? shared }] : [];
      }),
    );
  const isBad = ({ phases }) => phases.filter((phase) => phase === 3).length > 1;
  const isUnsafe = (n) => {
    const initial = { phases: Array(n).fill(0), flags: Array(n).fill(false), shared: false };
    return search([initial], successors, isBad).depth !== undefined;
  };
  return { text, isUnsafe };
}
