// The input language of the Cubicle model checker. The tree's types are in src/formats/cubicle/syntax.ts.
// Declarations may come in any order, and arithmetic is any sum of products: Cubicle itself is stricter.

{
  let depth = 0;

  function descend(at) {
    if (++depth > options.deepest) options.refuse('limit', `nesting is deeper than ${options.deepest} levels`, at);
  }

  function junction(kind, parts) {
    return parts.length === 1 ? parts[0] : { kind, parts, at: parts[0].at };
  }
}

File = _ @Declaration*

Declaration
  = "number_procs" End count:Number { return { kind: 'number_procs', count, at: offset() }; }
  / "type" End name:Lower values:("=" _ Bar? @Upper|1.., Bar|)? { return { kind: 'type', name, values }; }
  / kind:("var" / "const") End name:Upper ":" _ type:Lower { return { kind, name, indices: [], type }; }
  / "array" End name:Upper "[" _ indices:Lower|1.., "," _| "]" _ ":" _ type:Lower
    { return { kind: 'array', name, indices, type }; }
  / kind:("init" / "unsafe" / "invariant") End parameters:Parameters? body:Block
    { return { kind, parameters: parameters ?? [], body, at: offset() }; }
  / "predicate" End name:Lower "(" _ parameters:Lower|.., "," _| ")" _ body:Block
    { return { kind: 'predicate', name, parameters, body }; }
  / "transition" End name:(Lower / Upper) parameters:Parameters guard:("requires" End @Block)?
    "{" _ lets:Let* updates:(@Update|1.., ";" _| (";" _)?)? "}" _
    { return { kind: 'transition', name, parameters, guard, lets, updates: updates ?? [] }; }

Parameters = "(" _ @Lower* ")" _

Block = "{" _ @Formula "}" _

Let = "let" End name:Lower "=" _ value:Term "in" End { return { name, value }; }

Update = target:Reference ":=" _ value:Value { return { target, value }; }

Value
  = [.?] _ { return { kind: 'any' }; }
  / "case" End &Bar cases:Case* otherwise:(Bar "_" _ ":" _ @Term)? { return { kind: 'case', cases, otherwise }; }
  / term:Term { return { kind: 'term', term }; }

Case = Bar condition:Formula ":" _ value:Term { return { condition, value }; }

// From the loosest to the tightest: quantifiers, => and <=>, ||, &&, if, not.
Formula
  = left:Disjunction rest:(@("=>" / "<=>") _ @NestedFormula)?
    { return rest ? { kind: rest[0], parts: [left, rest[1]], at: offset() } : left; }

Disjunction = parts:Conjunction|1.., "||" _| { return junction('||', parts); }

Conjunction = parts:Unary|1.., "&&" _| { return junction('&&', parts); }

Unary
  = "not" End part:NestedUnary { return { kind: 'not', parts: [part], at: offset() }; }
  / "if" End condition:NestedFormula "then" End then:NestedFormula "else" End otherwise:NestedUnary
    { return { kind: 'if', parts: [condition, then, otherwise], at: offset() }; }
  / kind:("forall" / "exists") other:"_other"? End bound:Lower|1.., "<>" _| "." _ body:NestedFormula
    { return { kind, other: other !== null, bound, body, at: offset() }; }
  / value:("true" / "false") End { return { kind: 'truth', value: value === 'true', at: offset() }; }
  / "(" _ @NestedFormula ")" _
  / name:Lower "(" _ args:Term|.., "," _| ")" _ { return { kind: 'call', name, args, at: offset() }; }
  / left:Term relation:Relation right:Term { return { kind: 'compare', relation, left, right, at: offset() }; }

NestedFormula = Descend @Formula Ascend / Ascend Never

NestedUnary = Descend @Unary Ascend / Ascend Never

Relation "a comparison" = @$("<>" / "<=" !">" / ">=" / "<" !"=" / ">" / "=" !">") _

Term
  = minus:("-" _)? first:Product rest:(@[+-] _ @Product)*
    {
      const summands = [[minus ? '-' : '+', first], ...rest];
      return { summands: summands.map(([sign, factors]) => ({ negated: sign === '-', factors })), at: offset() };
    }

Product = (Number / Negative / Reference / Process)|1.., "*" _|

Reference
  = name:Upper indices:("[" _ @Process|1.., "," _| "]" _)? { return { kind: 'reference', name, indices: indices ?? [] }; }

Process = name:(Lower / Numbered) { return { kind: 'local', name }; }

Number "a number" = text:$([0-9]+ ("." [0-9]*)?) _ { return { kind: 'number', text, at: offset() }; }

Negative "a number" = "-" _ number:Number { return { ...number, text: `-${number.text}`, at: offset() }; }

Numbered "a process such as #1" = text:$("#" [0-9]+) _ { return { text, at: offset() }; }

Upper "a capitalised name" = text:$([A-Z] Letter*) _ { return { text, at: offset() }; }

Lower "a lower-case name" = !Keyword text:$([a-z] Letter*) _ { return { text, at: offset() }; }

Keyword
  = ( "array" / "case" / "const" / "else" / "exists_other" / "exists" / "false" / "forall_other" / "forall" / "if"
    / "init" / "invariant" / "not" / "number_procs" / "predicate" / "requires" / "then" / "transition" / "true"
    / "type" / "unsafe" / "var" ) !Letter

Letter = [A-Za-z0-9_]

End = !Letter _

Bar = "|" !"|" _

_ "space" = ([ \t\r\n]+ / Comment)*

Comment
  = "(*" Descend (Comment / !"*)" .)* closed:"*)"? Ascend
    { if (!closed) options.refuse('syntax', 'this comment is never closed', offset()); }

Descend = "" { descend(offset()); }

Ascend = "" { depth--; }

Never = &{ return false; }
