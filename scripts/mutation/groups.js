// The files that a verdict rests on, each with the tests that must notice a wrong edit in it. Only tests that call
// dist/ in their own process can. `skip` leaves out others, and slow ones, by title. `except` leaves out functions.
const inFolder = (folder, ending) => (names) => names.split(' ').map((name) => `${folder}/${name}${ending}`);
const [certify, logic, model, solvers] = ['certify', 'logic', 'model', 'solvers'].map((folder) =>
  inFolder(`src/${folder}`, '.ts'),
);
const tests = inFolder('test', '.test.js');

const ELSEWHERE = /^(z3|cvc5) |plain z3|another solver|command line|on random systems/;

export const GROUPS = {
  instantiation: {
    sources: solvers('instantiation/clauses instantiation/opaque-parts instantiation/total-orders'),
    tests: tests('solvers/clauses'),
  },
  invariants: {
    sources: [
      ...certify('invariant obligations locations slices hypotheses'),
      ...model('unrolling ownership free-inputs formula-index'),
      ...logic('definitions smallest-conjuncts'),
    ],
    tests: tests('certify/local-reasons certify/soundness certify/horn'),
    // These serve engines, or choose among hypotheses that are all true.
    except:
      /conjuncts separated|ownership (owns|isAlwaysOwned|primerAfter)|withLocalInputs|formula-index (?!constructor|add|symbolsOf|mentioning|touching)/,
  },
  traces: {
    sources: certify('trace described-trace replay'),
    tests: tests('certify/soundness'),
  },
  certificates: {
    sources: [...certify('certificate judgement queries horn described-derivation'), ...model('recursion')],
    tests: tests('certify/soundness certify/horn certify/clause-certificates certify/temporal'),
    skip: ELSEWHERE,
  },
  queries: {
    sources: certify('array-guard ask prove proposal satisfy'),
    tests: tests('certify/queries certify/array-guard certify/soundness certify/horn'),
  },
  addresses: {
    sources: certify('instances'),
    tests: tests('certify/instances'),
  },
  integers: {
    sources: [...certify('first-order'), ...logic('index-sorts integer-roles')],
    tests: tests('certify/first-order'),
    // The way back for an engine's lemmas, which are then checked.
    except: /index-sorts restore/,
  },
  liveness: {
    sources: certify(
      'temporal/ranking temporal/ranks temporal/recurrence temporal/runs temporal/trace temporal/vocabulary',
    ),
    tests: tests('certify/temporal'),
    skip: ELSEWHERE,
  },
  terms: {
    sources: logic('build compute rational substitute'),
    tests: tests('logic/folding logic/terms'),
    skip: /^walks take/,
  },
  values: {
    sources: logic('values cardinality cells'),
    tests: tests('logic/evaluation logic/terms'),
  },
  gates: {
    sources: [...logic('aig/aig aig/blast aig/words aig/cut'), ...solvers('sat/circuit sat/cells')],
    tests: tests('certify/gates'),
    // The first serve engines. The others choose which gates share a variable, and every choice is right.
    except: /aig (cone|readers|copyInto)|isMultiplexer|widened|isPrivate/,
  },
  bits: {
    sources: certify('bits lrat'),
    tests: tests('certify/bits'),
  },
  monitors: {
    sources: model(
      'temporal/tableau temporal/monitor temporal/product temporal/fairness temporal/operators temporal/evidence',
    ),
    tests: tests('temporal/evidence temporal/tableau temporal/fairness'),
  },
};
