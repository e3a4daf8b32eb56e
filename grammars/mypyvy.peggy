// The input language of mypyvy, with both `new` and `old`. The tree's types are in src/formats/mypyvy/syntax.ts,
// beside the precedences by which `options.group` makes a tree of a formula's operands and operators.

File = _ @Declaration*

Declaration = Vocabulary / Statement / Definition / Query

Vocabulary
  = "sort" End name:Name Annotation* { return { kind: 'sort', ...name }; }
  / kind:("mutable" / "immutable") End symbol:Symbol Annotation* { return { kind, ...symbol }; }
  / "derived" End "relation" End name:Name parameters:Sorts? Annotation* ":" _ formula:Formula
    { return { kind: 'derived', ...name, parameters: parameters ?? [], formula }; }

Symbol
  = "relation" End name:Name parameters:Sorts? { return { ...name, parameters: parameters ?? [] }; }
  / "constant" End name:Name ":" _ sort:Name { return { ...name, parameters: [], sort }; }
  / "function" End name:Name parameters:Sorts ":" _ sort:Name { return { ...name, parameters, sort }; }

Sorts = "(" _ @Name|.., Comma| ")" _

Annotation = "@" [-a-zA-Z0-9_]+ _ ("(" _ Name|1.., Comma| ")" _)?

Statement
  = kind:("axiom" / "init" / "safety" / ("sketch" End)? @"invariant") End label:Label? formula:Formula
    { return { kind, label, formula, at: offset() }; }

Label = "[" _ @$[a-zA-Z0-9_]+ _ "]" _

Definition
  = kind:("transition" / States? @"definition") End name:Name parameters:("(" _ @Binding|.., Comma| ")" _)?
    modifies:Modifies formula:Formula
    { return { kind, ...name, parameters: parameters ?? [], modifies, formula }; }

Modifies
  = "modifies" End @Name|1.., Comma|
  / "{" { options.refuse('unsupported', 'a transition written as a block of statements is not supported', offset()); }
  / ("=" _)? { return []; }

States = ("zerostate" / "onestate" / "twostate") End

Query
  = name:(("sat" / "unsat") End @"trace" / "fbii" / "automaton") End [^{}]* Block _ { return { kind: 'query', name, at: offset() }; }
  / States? name:"theorem" End Label? Formula { return { kind: 'query', name, at: offset() }; }

Block = "{" ([^{}#]+ / "#" [^\n]* / Block)* "}"

Formula = first:Operand rest:(Infix Operand)* { return options.group([first, rest].flat(3)); }

Operand = Enter prefixes:Prefix* atom:Atom { return [...prefixes, atom]; }

Enter = "" { options.reached = offset(); }

Infix "an operator"
  = operator:$("<->" / "->" / [!~<>] "=" / [-&|=<>+*]) _ { return { operator, at: offset() }; }

Prefix
  = operator:[&|] _ { return { operator, wrap: (body) => body }; }
  / [!~] _ { const at = offset(); return { operator: 'not', wrap: (body) => ({ kind: 'not', args: [body], at }) }; }
  / kind:("forall" / "exists") End bound:Binding|1.., Comma| "." _
    { const at = offset(); return { operator: 'binder', wrap: (body) => ({ kind, bound, body, at }) }; }
  / "if" End condition:Formula "then" End then:Formula "else" End
    { const at = offset(); return { operator: 'binder', wrap: (body) => ({ kind: 'ite', args: [condition, then, body], at }) }; }
  / "let" End bound:Binding "=" _ value:Formula "in" End
    { const at = offset(); return { operator: 'binder', wrap: (body) => ({ kind: 'let', bound, value, body, at }) }; }

Atom
  = "(" _ @Formula ")" _
  / kind:("true" / "false") End { return { kind, args: [], at: offset() }; }
  / kind:("new" / "old") End "(" _ body:Formula ")" _ { return { kind, body, at: offset() }; }
  / kind:"distinct" End args:Arguments { return { kind, args, at: offset() }; }
  / name:Numeral { return { kind: 'name', name, args: [], at: offset() }; }
  / name:Name prime:("'" _)? args:(Arguments / !"(" { return []; })
    { return { kind: 'name', ...name, args, shift: prime ? 'new' : undefined }; }

Arguments = "(" _ @Formula|.., Comma| ")" _

Binding = name:Name sort:(":" _ @Name)? { return { ...name, sort }; }

Numeral "a number" = @$[0-9]|1..1000| End

Name "a name" = !Keyword name:$([a-zA-Z_] [a-zA-Z0-9_]*) _ { return { name, at: offset() }; }

Keyword
  = ("modifies" / "sort" / "mutable" / "immutable" / "derived" / "relation" / "constant" / "function" / "init"
    / "transition" / "invariant" / "safety" / "axiom" / "new" / "old" / "forall" / "exists" / "true" / "false"
    / "theorem" / "definition" / "if" / "then" / "else" / "let" / "in" / "distinct") ![a-zA-Z0-9_]

Comma = "," _

End = ![a-zA-Z0-9_] _

_ "space" = ([ \t\n\f\v\u00a0]+ / "#" [^\n]*)*
