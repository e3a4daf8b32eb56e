// Completes the `modifies` clauses, as Boogie's /doModSetAnalysis does and as SMACK and Corral expect.
import { addToGroup } from '../../support/groups.js';
import { textsOf } from './names.js';
import {
  statementsWithin,
  type Body,
  type Identifier,
  type Signature,
  type BoogieStatement,
} from './syntax.js';

export interface ModifyingProcedure {
  readonly declared: readonly Identifier[];
  readonly implementations: readonly (Signature & { readonly body: Body })[];
}

/** For each procedure: the globals that it declares, then the others that it or its callees assign. */
export function inferModifies(
  procedures: ReadonlyMap<string, ModifyingProcedure>,
  globals: ReadonlySet<string>,
): Map<string, Set<string>> {
  const modified = new Map<string, Set<string>>();
  const callers = new Map<string, string[]>();
  for (const [name, { declared, implementations }] of procedures) {
    const own = new Set(textsOf(declared));
    modified.set(name, own);
    for (const { ins, outs, body } of implementations) {
      const hidden = new Set([...ins, ...outs, ...body.locals].map((local) => local.name.text));
      for (const statement of statementsWithin(body.statements)) {
        for (const { text } of targetsOf(statement))
          if (globals.has(text) && !hidden.has(text)) own.add(text);
        if (statement.kind === 'call') addToGroup(callers, statement.callee.text, name);
      }
    }
  }
  const stale = new Set(procedures.keys());
  for (const callee of stale) {
    stale.delete(callee);
    for (const caller of new Set(callers.get(callee))) {
      const own = modified.get(caller)!;
      const { size } = own;
      for (const global of modified.get(callee)!) own.add(global);
      if (own.size > size) stale.add(caller);
    }
  }
  return modified;
}

function targetsOf(statement: BoogieStatement): readonly Identifier[] {
  if (statement.kind === 'assign') return statement.targets.map(({ name }) => name);
  return 'targets' in statement ? statement.targets : [];
}
