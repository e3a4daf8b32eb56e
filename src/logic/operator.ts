// The operators of terms. signature.ts has their sort rules.

type BitVecOperator =
  | 'bvnot'
  | 'bvneg'
  | 'bvand'
  | 'bvor'
  | 'bvxor'
  | 'bvadd'
  | 'bvsub'
  | 'bvmul'
  | 'bvudiv'
  | 'bvurem'
  | 'bvsdiv'
  | 'bvsrem'
  | 'bvsmod'
  | 'bvshl'
  | 'bvlshr'
  | 'bvashr'
  | 'bvult'
  | 'bvule'
  | 'bvslt'
  | 'bvsle'
  | 'concat'
  | 'extract'
  | 'zero_extend'
  | 'sign_extend'
  | 'bv2nat'
  | 'int2bv';

/**
 * `and`, `or`, `distinct`, `+` and `*` take two or more arguments; the rest have a fixed number.
 * Indices: `extract` [high, low]; the extensions [bits]; `int2bv` [width]; `construct` and `is`
 * [constructor]; `field` [constructor, field]; `element` [position].
 * An `element` is a value of an uninterpreted sort; elements at different positions differ.
 */
export type Operator =
  | 'not'
  | 'and'
  | 'or'
  | '=>'
  | 'xor'
  | '='
  | 'distinct'
  | 'ite'
  | '+'
  | '-'
  | 'neg'
  | '*'
  | '/'
  | 'div'
  | 'mod'
  | '<'
  | '<='
  | 'to_real'
  | 'to_int'
  | 'is_int'
  | 'select'
  | 'store'
  | 'const-array'
  | 'construct'
  | 'field'
  | 'is'
  | 'element'
  | BitVecOperator;
