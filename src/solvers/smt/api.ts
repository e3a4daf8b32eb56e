// The part of Z3's C API that we use. A back end fills it in from this table.

/** The address of a Z3 object; 0 for none. */
export type Handle = number;

interface Kinds {
  handle: Handle;
  unsigned: number;
  int: number;
  double: number;
  /** 0 or 1. */
  bool: number;
  string: string;
  handles: readonly Handle[];
  unsigneds: readonly number[];
  /** An array that the function fills. */
  out: Handle[];
  void: void;
}
export type Kind = keyof Kinds;

const h = 'handle';
const u = 'unsigned';
const NULLARY = [h, h] as const;
const UNARY = [h, h, h] as const;
const BINARY = [h, h, h, h] as const;
const TERNARY = [h, h, h, h, h] as const;
const VARIADIC = [h, h, u, 'handles'] as const;
const INDEXED = [h, h, u, h] as const;
const COUNT = [u, h, h] as const;
const ITEM = [h, h, h, u] as const;
const TEST = ['bool', h, h] as const;
const TEXT = ['string', h, h] as const;
const ACTION = ['void', h, h] as const;
const ACTION_WITH = ['void', h, h, h] as const;
const QUANTIFIER = [h, h, u, u, 'handles', u, 'handles', h] as const;

/** Each function without its `Z3_`: the result, then the parameters. */
export const SIGNATURES = {
  global_param_set: ['void', 'string', 'string'],
  mk_config: [h],
  del_config: ['void', h],
  mk_context_rc: NULLARY,
  del_context: ['void', h],
  update_param_value: ['void', h, 'string', 'string'],
  get_error_code: ['int', h],
  get_error_msg: ['string', h, 'int'],
  inc_ref: ACTION,
  dec_ref: ACTION,

  mk_params: NULLARY,
  params_inc_ref: ACTION,
  params_dec_ref: ACTION,
  params_set_bool: ['void', h, h, h, 'bool'],
  params_set_uint: ['void', h, h, h, u],
  params_set_double: ['void', h, h, h, 'double'],
  params_set_symbol: ['void', h, h, h, h],
  param_descrs_inc_ref: ACTION,
  param_descrs_dec_ref: ACTION,
  param_descrs_get_kind: ['int', h, h, h],

  mk_string_symbol: [h, h, 'string'],
  get_symbol_string: TEXT,
  mk_bool_sort: NULLARY,
  mk_int_sort: NULLARY,
  mk_real_sort: NULLARY,
  mk_bv_sort: [h, h, u],
  mk_array_sort: BINARY,
  mk_uninterpreted_sort: UNARY,
  mk_constructor: [h, h, h, h, u, 'handles', 'handles', 'unsigneds'],
  del_constructor: ACTION,
  mk_constructor_list: VARIADIC,
  del_constructor_list: ACTION,
  mk_datatypes: ['void', h, u, 'handles', 'out', 'handles'],
  get_datatype_sort_constructor: ITEM,
  get_datatype_sort_recognizer: ITEM,
  get_datatype_sort_constructor_accessor: [h, h, h, u, u],
  get_sort: UNARY,
  get_sort_kind: COUNT,
  get_bv_sort_size: COUNT,
  get_array_sort_domain: UNARY,
  get_array_sort_range: UNARY,

  mk_func_decl: [h, h, h, u, 'handles', h],
  mk_app: [h, h, h, u, 'handles'],
  mk_numeral: [h, h, 'string', h],
  mk_int: [h, h, 'int', h],
  mk_true: NULLARY,
  mk_false: NULLARY,
  mk_not: UNARY,
  mk_and: VARIADIC,
  mk_or: VARIADIC,
  mk_implies: BINARY,
  mk_xor: BINARY,
  mk_eq: BINARY,
  mk_distinct: VARIADIC,
  mk_ite: TERNARY,
  mk_add: VARIADIC,
  mk_sub: VARIADIC,
  mk_mul: VARIADIC,
  mk_unary_minus: UNARY,
  mk_div: BINARY,
  mk_mod: BINARY,
  mk_lt: BINARY,
  mk_le: BINARY,
  mk_int2real: UNARY,
  mk_real2int: UNARY,
  mk_is_int: UNARY,
  mk_select: BINARY,
  mk_store: TERNARY,
  mk_const_array: BINARY,
  mk_bvnot: UNARY,
  mk_bvneg: UNARY,
  mk_bvand: BINARY,
  mk_bvor: BINARY,
  mk_bvxor: BINARY,
  mk_bvadd: BINARY,
  mk_bvsub: BINARY,
  mk_bvmul: BINARY,
  mk_bvudiv: BINARY,
  mk_bvurem: BINARY,
  mk_bvsdiv: BINARY,
  mk_bvsrem: BINARY,
  mk_bvsmod: BINARY,
  mk_bvshl: BINARY,
  mk_bvlshr: BINARY,
  mk_bvashr: BINARY,
  mk_bvult: BINARY,
  mk_bvule: BINARY,
  mk_bvslt: BINARY,
  mk_bvsle: BINARY,
  mk_concat: BINARY,
  mk_extract: [h, h, u, u, h],
  mk_zero_ext: INDEXED,
  mk_sign_ext: INDEXED,
  mk_int2bv: INDEXED,
  mk_bv2int: [h, h, h, 'bool'],
  mk_forall_const: QUANTIFIER,
  mk_exists_const: QUANTIFIER,
  mk_lambda_const: [h, h, u, 'handles', h],

  get_ast_kind: COUNT,
  get_numeral_string: TEXT,
  get_app_decl: UNARY,
  get_app_num_args: COUNT,
  get_app_arg: ITEM,
  get_decl_name: UNARY,
  get_decl_num_parameters: COUNT,
  get_decl_int_parameter: ['int', h, h, u],
  get_decl_func_decl_parameter: ITEM,
  get_arity: COUNT,
  get_domain: ITEM,
  get_range: UNARY,
  get_index_value: COUNT,
  is_quantifier_forall: TEST,
  is_lambda: TEST,
  get_quantifier_num_bound: COUNT,
  get_quantifier_bound_sort: ITEM,
  get_quantifier_body: UNARY,

  ast_vector_inc_ref: ACTION,
  ast_vector_dec_ref: ACTION,
  ast_vector_size: COUNT,
  ast_vector_get: ITEM,

  mk_solver: NULLARY,
  mk_simple_solver: NULLARY,
  mk_solver_for_logic: UNARY,
  solver_inc_ref: ACTION,
  solver_dec_ref: ACTION,
  solver_set_params: ACTION_WITH,
  solver_assert: ACTION_WITH,
  solver_push: ACTION,
  solver_pop: ['void', h, h, u],
  solver_check_assumptions: ['int', h, h, u, 'handles'],
  solver_get_reason_unknown: TEXT,
  solver_get_unsat_core: UNARY,
  solver_get_model: UNARY,

  model_inc_ref: ACTION,
  model_dec_ref: ACTION,
  model_eval: ['bool', h, h, h, 'bool', 'out'],
  model_get_const_interp: BINARY,
  model_get_func_interp: BINARY,
  model_get_num_sorts: COUNT,
  model_get_sort: ITEM,
  model_get_sort_universe: BINARY,
  add_const_interp: ['void', h, h, h, h],
  func_interp_inc_ref: ACTION,
  func_interp_dec_ref: ACTION,
  func_interp_get_num_entries: COUNT,
  func_interp_get_entry: ITEM,
  func_interp_get_else: UNARY,
  func_entry_inc_ref: ACTION,
  func_entry_dec_ref: ACTION,
  func_entry_get_arg: ITEM,
  func_entry_get_value: UNARY,

  mk_optimize: NULLARY,
  optimize_inc_ref: ACTION,
  optimize_dec_ref: ACTION,
  optimize_set_params: ACTION_WITH,
  optimize_assert: ACTION_WITH,
  optimize_assert_soft: [u, h, h, h, 'string', h],
  optimize_push: ACTION,
  optimize_pop: ACTION,
  optimize_check: ['int', h, h, u, 'handles'],
  optimize_get_reason_unknown: TEXT,
  optimize_get_model: UNARY,

  mk_goal: [h, h, 'bool', 'bool', 'bool'],
  goal_inc_ref: ACTION,
  goal_dec_ref: ACTION,
  goal_assert: ACTION_WITH,
  goal_size: COUNT,
  goal_formula: ITEM,
  mk_tactic: [h, h, 'string'],
  tactic_inc_ref: ACTION,
  tactic_dec_ref: ACTION,
  tactic_apply: BINARY,
  apply_result_inc_ref: ACTION,
  apply_result_dec_ref: ACTION,
  apply_result_get_num_subgoals: COUNT,
  apply_result_get_subgoal: ITEM,

  mk_fixedpoint: NULLARY,
  fixedpoint_inc_ref: ACTION,
  fixedpoint_dec_ref: ACTION,
  fixedpoint_get_param_descrs: UNARY,
  fixedpoint_set_params: ACTION_WITH,
  fixedpoint_register_relation: ACTION_WITH,
  fixedpoint_add_rule: ['void', h, h, h, h],
  fixedpoint_query_relations: ['int', h, h, u, 'handles'],
  fixedpoint_get_answer: UNARY,
  fixedpoint_get_reason_unknown: TEXT,
} as const satisfies Record<string, readonly Kind[]>;

type Call<Signature> = Signature extends readonly [infer Result extends Kind, ...infer Rest extends Kind[]]
  ? (...args: { [I in keyof Rest]: Kinds[Rest[I]] }) => Kinds[Result]
  : never;

export type Z3 = { readonly [Name in keyof typeof SIGNATURES]: Call<(typeof SIGNATURES)[Name]> };

/** When a running call has to give up. */
export interface Limit {
  readonly remainingMs: number;
  /** May block while the thread is paused. */
  reached(): boolean;
}

export interface Backend {
  readonly z3: Z3;
  /** Makes errors in this context set its error code, and nothing else. */
  silenceErrors(context: Handle): void;
  /** Runs `call`. At the limit it is cancelled, and its result, which is then not to be trusted, is dropped. */
  limited<T>(context: Handle, limit: Limit, call: () => T): T | undefined;
}

/** Z3 refused a call, or gave an answer that our terms cannot express. */
export class SolverError extends Error {
  override readonly name: string = 'SolverError';
}
