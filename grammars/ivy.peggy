// The part of Ivy 1.6 and 1.7 that protocol models use. The tree's types are in src/formats/ivy/syntax.ts, beside
// the precedences by which `options.group` makes a tree of a formula's operands and operators.

{
  // What the built-in library declares is placed at the `include` that asks for it.
  const here = () => options.includedAt ?? offset();
  const refuse = (what) => options.refuse('unsupported', `${what} is not supported`, here());
}

File = _ @Declarations

Declarations = lists:Declaration* { return lists.flat(); }

Body = "{" _ ("..." _)? @Declarations "}" _

Declaration = Enter @(Vocabulary / Statement / Behaviour / Structure / Unsupported)

Vocabulary
  = ("ghost" End)? "type" End name:Path values:("=" _ @Values)? { return { kind: 'type', ...name, values }; }
  / "alias" End name:Path "=" _ target:Path { return { kind: 'alias', ...name, target }; }
  / "interpret" End name:Path "->" _ Integers { return { kind: 'interpret', ...name }; }
  / "relation" End "(" _ Binding "<" _ Binding ")" _ ("=" { refuse('a definition of `<`'); })? { return []; }
  / "relation" End symbols:Symbol|1.., Comma|
    { return symbols.map((symbol) => ({ ...symbol, sort: symbol.sort ?? { name: 'bool', at: symbol.at } })); }
  / ("individual" / "function" / "var" / "derived") End @Symbol|1.., Comma|
  / "parameter" End @Symbol !"="
  / "definition" End Label? ("(" { refuse('a definition of an operator'); })? symbol:Symbol &{ return symbol.body; }
    { return { ...symbol, kind: 'definition' }; }

Values
  = "{" _ @Name|1.., Comma| "}" _
  / "struct" End { refuse('`struct`'); }
  / "{" _ Name ".." { refuse('a range type'); }

Integers = "int" End / what:$[^ \t\n]+ { refuse(`an interpretation as ${what}`); }

Symbol = name:Path parameters:Parameters? sort:(":" _ @Path)? body:("=" _ @Formula)?
  { return { kind: 'symbol', ...name, parameters: parameters ?? [], sort, body }; }

Statement
  = kind:("axiom" / "init" / "invariant" / "conjecture" / "property") End label:Label? formula:Formula
    { return { kind, label, formula, at: here() }; }

Behaviour
  = mark:(@("export" / "import") End)? "action" End name:Path signature:Signature body:("=" _ @ActionBody)?
    {
      const action = { kind: 'action', ...name, ...signature, body };
      return mark === 'export' ? [action, { kind: 'export', ...name }] : action;
    }
  / "after" End "init" End body:Block { return { kind: 'initialiser', body, at: here() }; }
  / kind:("before" / "after" / "implement") End name:Path signature:Signature body:Block
    { return { kind, ...name, ...signature, body }; }
  / kind:("export" / "import") End name:Path { return { kind, ...name }; }

ActionBody = Block / "*" { refuse('an action `= *`'); }

Signature = parameters:Parameters? results:("returns" End @Parameters)?
  { return { parameters: parameters ?? [], results: results ?? [] }; }

Structure
  = "include" End name:Path { return { kind: 'include', ...name }; }
  / "module" End name:Path parameters:Parameters? "=" _ body:Body
    { return { kind: 'module', ...name, parameters: parameters ?? [], body }; }
  / ("instantiate" / "instance") End @Instance|1.., Comma|
  / "object" End name:Path NoParameters "=" _ body:Body { return { kind: 'object', ...name, body }; }
  / trusted:("trusted" End)? "isolate" End name:Path NoParameters "=" _ body:(Body / Paths { return null; }) ("with" End Paths)?
    {
      if (trusted && !body) refuse('a trusted isolate that lists its objects');
      return body ? { kind: 'object', ...name, body, isTrusted: !!trusted } : [];
    }
  / ("specification" / "implementation" / "private") End @Body
  / "attribute" End Path "=" _ [a-zA-Z0-9_."]+ _ { return []; }

Instance = prefix:(@Path (&(Parameters ":") NoParameters)? ":" _)? name:Path args:("(" _ @Path|.., Comma| ")" _)?
  { return { kind: 'instance', ...name, prefix, args: args ?? [] }; }

NoParameters = ("(" { refuse('an object with parameters'); })?

Unsupported
  = word:("around" / "autoinstance" / "class" / "common" / "concept" / "constructor" / "delegate" / "destructor"
    / "explicit" / "extract" / "field" / "global" / "macro" / "method" / "mixin" / "mixord" / "named" / "parameter" / "private"
    / "process" / "progress" / "proof" / "rely" / "scenario" / "schema" / "state" / "subclass" / "temporal" / "theorem"
    / "unprovable" / "update" / "using" / "variant") End { refuse(`\`${word}\``); }
  / "<<<" { refuse('native code'); }

Block = "{" _ commands:(@Command (";" _)*)* "}" _ { return commands; }

Command = Enter @(Compound / @Simple &[;}])

Compound
  = body:Block { return { kind: 'local', bound: [], body, at: here() }; }
  / "local" End bound:Binding|1.., Comma| body:Block { return { kind: 'local', bound, body, at: here() }; }
  / "if" End test:Test then:Block otherwise:("else" End @Command)?
    { return { kind: 'if', ...test, then, otherwise: otherwise ? [otherwise] : [], at: here() }; }
  / word:("while" / "for" / "let" / "thunk" / "instantiate" / "debug" / "unprovable") End !(":=" / [(.;}]) { refuse(`\`${word}\``); }
  / "<<<" { refuse('native code'); }

Test
  = "*" _ { return { bound: [], condition: null }; }
  / "some" End bound:Bindings condition:Formula (word:("minimizing" / "maximizing") { refuse(`\`${word}\``); })?
    { return { bound, condition }; }
  / condition:Formula { return { bound: [], condition }; }

Simple
  = kind:("assume" / "assert" / "require" / "ensures" { return 'ensure'; } / "ensure") End label:Label? formula:Formula
    ("proof" End { refuse('`proof`'); })? { return { kind, label, formula, at: here() }; }
  / "var" End bound:Binding value:(":=" _ @Formula)? { return { kind: 'var', bound, value, at: here() }; }
  / "call" End first:Application|1.., Comma| callee:(":=" _ @Application)? &{ return callee || first.length === 1; }
    { return { kind: 'call', callee: callee ?? first[0], targets: callee ? first : [], at: here() }; }
  / "(" _ targets:Application|2.., Comma| ")" _ ":=" _ callee:Application { return { kind: 'call', callee, targets, at: here() }; }
  / target:Application value:(":=" _ @("*" _ { return 'any'; } / Formula))?
    {
      if (!value) return { kind: 'call', callee: target, targets: [], at: here() };
      return { kind: 'assign', target, value: value === 'any' ? null : value, at: here() };
    }

Formula = first:Operand rest:(Infix Operand)* { return options.group([first, rest].flat(3)); }

Operand = Enter prefixes:Prefix* body:Atom sort:(":" !"=" _ @Path)?
  { return [...prefixes, sort ? { kind: 'sorted', body, sort, at: body.at } : body]; }

Enter = "" { options.reached = here(); }

Infix
  = operator:Operator _ { return { operator, at: here() }; }
  / operator:"if" End condition:Formula "else" End { return { operator, condition, at: here() }; }

Operator "an operator" = !"<<<" @$("<->" / "->" / [~<>] "=" / [-&|=<>+*/])

Prefix
  = "~" _ { const at = here(); return { operator: 'not', wrap: (body) => ({ kind: 'not', args: [body], at }) }; }
  / kind:("forall" / "exists") End bound:Bindings
    { const at = here(); return { operator: 'binder', wrap: (body) => ({ kind, bound, body, at }) }; }

Bindings = Parameters1 / @(name:Name sort:(":" _ @Name)? { return { ...name, sort }; })|1.., Comma| "." _

Atom
  = "(" _ @Formula ")" _
  / kind:("true" / "false") End { return { kind, args: [], at: here() }; }
  / "old" End use:Application { return { ...use, shift: 'old' }; }
  / word:("globally" / "eventually" / "some") End { refuse(`\`${word}\` in a formula`); }
  / Application

// `a(x).b(y)` is `a.b(x, y)`.
Application = parts:(Name ("(" _ @Formula|.., Comma| ")" _ / !"(" { return []; }))|1.., Dot|
  { return { kind: 'name', name: parts.map(([{ name }]) => name).join('.'), args: parts.flatMap(([, args]) => args), at: here() }; }

Parameters = "(" _ @Binding|.., Comma| ")" _

Parameters1 = "(" _ @Binding|1.., Comma| ")" _

Binding = name:Name sort:(":" !"=" _ @Path)? { return { ...name, sort }; }

Label = "[" _ @$[a-zA-Z0-9_.]+ _ "]" _

Paths = (Path Parameters?)|1.., Comma|

Path = parts:Name|1.., Dot| { return { name: parts.map(({ name }) => name).join('.'), at: here() }; }

Name "a name" = !Keyword name:$[a-zA-Z0-9_]|1..1000| End { return { name, at: here() }; }

Keyword
  = ("action" / "after" / "assert" / "assume" / "axiom" / "before" / "call" / "conjecture" / "else" / "exists" / "export"
    / "false" / "forall" / "function" / "if" / "individual" / "instantiate" / "invariant" / "local" / "module" / "object"
    / "old" / "relation" / "returns" / "true" / "type" / "var") ![a-zA-Z0-9_]

Dot = "." !"." _

Comma = "," _

End = ![a-zA-Z0-9_] _

_ "space" = ([ \t\n\f\v\u00a0]+ / "#" [^\n]*)*
