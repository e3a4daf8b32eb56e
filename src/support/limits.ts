/** What input may ask for. Each is far above what real files need; docs/limits.md lists them. */
export const LIMITS = {
  /** Of one file, after decompression. */
  inputBytes: 500_000_000,
  /** Parentheses. A `let` takes one level. */
  nesting: 1_000_000,
  /** Quantifiers inside quantifiers, and sorts inside sorts. */
  binderNesting: 500,
  /** Terms made by expanding the uses of definitions with parameters. */
  expansion: 2_000_000,
  /** Instances of datatypes with parameters, and the characters of one's name. */
  instances: 10_000,
  /** Of an SMV model, each element of an array counted. */
  variables: 1_000_000,
  /** Ivy's objects and modules inside one another, and its calls. */
  moduleNesting: 100,
  bitWidth: 1 << 20,
  /** Digits of one number. */
  numeralLength: 1 << 20,
  /** Of a certificate's invariant. */
  inductionDepth: 10_000,
} as const;
