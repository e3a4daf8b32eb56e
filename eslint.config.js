import js from '@eslint/js';
import typescript from 'typescript-eslint';
import { noImportCycle } from './scripts/no-import-cycle.js';

// A layer imports only from the layers before it.
const layers = [
  'support',
  'logic',
  'smtlib',
  'model',
  'transforms',
  'formats',
  'solvers',
  'certify',
  'analysis',
  'protocols',
  'engines',
  'run',
  'api',
  'cli',
];
const alsoForbidden = { certify: ['transforms'] };
const mayUseNode = ['solvers', 'run', 'api', 'cli'];

function layerRules(layer, position) {
  const forbidden = [...layers.slice(position + 1), ...(alsoForbidden[layer] ?? [])];
  const paths = forbidden.map((name) => `^(\\.\\.\\/)+${name}\\/`);
  if (layer !== 'solvers') paths.push('^z3-solver', '^koffi');
  if (!mayUseNode.includes(layer)) paths.push('^node:');
  const message = `${layer}/ may not import this; see docs/architecture.md.`;
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: paths.map((regex) => ({ regex, message })) }],
      'no-restricted-syntax': [
        'error',
        ...paths.map((regex) => ({ selector: `ImportExpression[source.value=/${regex}/]`, message })),
      ],
    },
  };
}

const nodeGlobals = [
  'AbortController',
  'AbortSignal',
  'Buffer',
  'TextDecoder',
  'TextEncoder',
  'URL',
  'WebAssembly',
  'clearInterval',
  'clearTimeout',
  'console',
  'performance',
  'process',
  'setInterval',
  'setTimeout',
  'structuredClone',
];

export default typescript.config(
  { ignores: ['dist', 'coverage', 'bench-results'] },
  js.configs.recommended,
  { languageOptions: { globals: Object.fromEntries(nodeGlobals.map((name) => [name, 'readonly'])) } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommended],
    plugins: { vmtkit: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'vmtkit/no-import-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  ...layers.map(layerRules),
);
