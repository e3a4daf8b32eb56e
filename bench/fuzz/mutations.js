// Seeded edits of a text, token by token. Texts are in Latin-1, so that any byte can stand in them.
const TOKEN = /\s+|[\w.'#:]+|[^]/g;
const AWKWARD_TOKENS = [
  ...['0', '1', '-1', '0.', '65', '4294967296', '9'.repeat(30), '#b', '#x0', '#0', '#3'],
  ...['(', ')', '()', '{', '}', '[', ']', '|', '||', '"', "'", ';', '(*', '*)', '/*', '_', '!', '.', ','],
  ...[
    '\n',
    '\0',
    '\xff',
    '__proto__',
    'constructor',
    'true',
    'Int',
    'Bool',
    'Real',
    '(_ BitVec 3)',
    '(Array Int Int)',
  ],
];

const isWord = (token) => /\w/.test(token);

export function seedOf(text) {
  const tokens = text.match(TOKEN);
  return { tokens, words: tokens.filter(isWord) };
}

/** Where the bracketed group or the line that starts at `start` ends. */
function groupEnd(tokens, start) {
  if (!'({['.includes(tokens[start]))
    return tokens.findIndex((token, i) => i >= start && token.includes('\n')) + 1 || tokens.length;
  let depth = 0;
  for (let end = start; end < tokens.length; end++) {
    if ('({['.includes(tokens[end])) depth++;
    else if (')}]'.includes(tokens[end]) && --depth === 0) return end + 1;
  }
  return tokens.length;
}

function someGroup(tokens, random) {
  const start = random.below(tokens.length);
  return tokens.slice(start, groupEnd(tokens, start));
}

/** Most keep the brackets balanced, so that the input gets past the syntax. */
const MUTATIONS = [
  (tokens, at) => tokens.splice(at, 1),
  (tokens, at) => tokens.splice(at, groupEnd(tokens, at) - at),
  (tokens, at) => tokens.splice(at, 0, ...tokens.slice(at, groupEnd(tokens, at))),
  (tokens, at, random) => tokens.splice(at, 1, random.pick(AWKWARD_TOKENS)),
  (tokens, at, random, donor) =>
    tokens.splice(at, groupEnd(tokens, at) - at, ...someGroup(donor.tokens, random)),
  (tokens, at, random, donor) => tokens.splice(at, 0, ...someGroup(donor.tokens, random), ' '),
  (tokens, at, random) => swapWord(tokens, at, tokens.slice(random.below(tokens.length)).find(isWord)),
  (tokens, at, random, donor) => swapWord(tokens, at, random.pick(donor.words)),
  (tokens, at, random) => swapWord(tokens, at, random.pick(AWKWARD_TOKENS)),
  (tokens, at, random) => tokens.splice(at, 1, String.fromCharCode(random.below(256))),
  (tokens, at, random) => tokens.splice(at, 1, tokens[at].repeat(random.below(500) === 0 ? 5000 : 2)),
  (tokens, at) => tokens.splice(at + 1),
];

function swapWord(tokens, from, word = '') {
  const at = tokens.findIndex((token, i) => i >= from && isWord(token));
  if (at >= 0) tokens[at] = word;
}

/** One to three edits of `seed`, with pieces of `donors`. */
export function mutant(seed, donors, random) {
  const tokens = [...seed.tokens];
  for (let left = random.pick([1, 1, 1, 2, 3]); left > 0 && tokens.length > 0; left--) {
    random.pick(MUTATIONS)(tokens, random.below(tokens.length), random, random.pick(donors));
  }
  return Buffer.from(tokens.join(''), 'latin1');
}
