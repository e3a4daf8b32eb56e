// Boogie, without concurrency. The tree is described in src/formats/boogie/syntax.ts.
// No rule takes the space around it, so `at` and `end` are the offsets of a construct's own tokens.
{{
  const KEYWORDS = new Set(
    `assert assume axiom bool break call const div else ensures exists false forall free function goto havoc if
    implementation int invariant lambda mod modifies old procedure real requires return returns then true type
    unique var where while`.split(/\s+/),
  );

  // Each changes what Boogie checks or assumes, so ignoring it could change a verdict.
  const UNSUPPORTED_ATTRIBUTES = new Set(
    `assumption selective_checking verified_under InlineAssume always_assume soft try smtdefined yields layer`.split(' '),
  );

  const SIGNS = { '⇔': '<==>', '⇒': '==>', '⇐': '<==', '∧': '&&', '∨': '||', '≠': '!=', '≤': '<=', '≥': '>=', '¬': '!',
    '∀': 'forall', '∃': 'exists', 'λ': 'lambda' };

  function leftAssociative(first, rest) {
    return rest.reduce((left, [, { op, at }, , right]) => ({ kind: 'binary', op, left, right, at }), first);
  }
}}

{
  const unsupported = (what) => options.refuse('unsupported', `${what} is not supported`, offset());
  const operator = () => ({ op: SIGNS[text()] ?? text(), at: offset() });
}

Program = _ declarations:(@Declaration _)* { return declarations.flat(); }

Declaration
  = TypeDeclaration / Constants / Globals / Function / Axiom / Procedure / Implementation / Datatype / Civl / Directive

TypeDeclaration
  = TYPE attributes:Attributes types:TypeDefinition|1.., Comma| _ ";"
    { return types.map((type) => ({ kind: 'type', attributes, ...type })); }

TypeDefinition
  = name:Name typeParameters:(_ @Name)* definition:(_ "=" _ @Type)? { return { name, typeParameters, definition }; }

TypeParameters = names:("<" _ @Names _ ">" _)? { return names ?? []; }

Datatype
  = DATATYPE attributes:Attributes name:Name _ typeParameters:TypeParameters "{" _ constructors:Constructor|1.., Comma| _ "}"
    { return { kind: 'datatype', attributes, name, typeParameters, constructors }; }

Constructor = Attributes name:Name _ fields:ParameterList { return { name, fields }; }

Constants
  = CONST attributes:Attributes unique:(UNIQUE _)? names:TypedNames (_ Ordering)? _ axioms:(Uses / ";" { return []; })
    { return [...names.map((typed) => ({ kind: 'constant', attributes, unique: unique !== null, ...typed })), ...axioms]; }

Ordering = ("extends" / "<:") { unsupported('the order among constants'); }

Uses = USES _ "{" _ @(@Axiom _)* "}"

Globals = variables:Variables { return variables.map((typed) => ({ kind: 'global', ...typed })); }

// The attributes after `var` are those of all its variables.
Variables
  = VAR attributes:Attributes variables:Parameters _ ";" { return variables.map((typed) => ({ ...typed, attributes })); }

Parameters = groups:Parameter|1.., Comma| { return groups.flat(); }

Parameter
  = Attributes names:TypedNames where:(_ WHERE _ @Expression)? { return names.map((typed) => ({ ...typed, where })); }

TypedNames = names:Names _ ":" _ type:Type { return names.map((name) => ({ name, type })); }

Function
  = (REVEALED _)? FUNCTION attributes:Attributes name:Name _ typeParameters:TypeParameters
    "(" _ parameters:FunctionParameter|.., Comma| _ ")" _ result:FunctionResult _ rest:FunctionEnd
    { return [{ kind: 'function', attributes, name, typeParameters, parameters, result, body: rest.body }, ...rest.axioms]; }

FunctionParameter = Attributes name:(@Name _ ":" _)? type:Type { return { name, type }; }

FunctionResult = RETURNS _ "(" _ result:FunctionParameter _ ")" { return result.type; } / ":" _ @Type

FunctionEnd
  = "{" _ body:Expression _ "}" axioms:(_ @Uses)? { return { body, axioms: axioms ?? [] }; }
  / axioms:(Uses / ";" { return []; }) { return { body: null, axioms }; }

Axiom
  = (HIDEABLE _)? AXIOM attributes:Attributes condition:Expression _ ";" { return { kind: 'axiom', attributes, condition }; }

Procedure
  = (PURE _)? PROCEDURE signature:Signature
    rest:(_ ";" contract:Contract { return { contract, body: null }; } / contract:Contract _ body:Body { return { contract, body }; })
    { return { kind: 'procedure', ...signature, ...rest }; }

Implementation
  = IMPLEMENTATION signature:Signature _ body:Body { return { kind: 'implementation', ...signature, body }; }

Civl "declaration"
  = word:$("yield" / "action" / "atomic" / "left" / "right" / "both" / "async" / "pure") !NamePart
    { unsupported(`concurrency (\`${word}\`)`); }

Directive "declaration" = word:$("#if" / "#line") !NamePart { unsupported(`the directive \`${word}\``); }

Signature
  = attributes:Attributes name:Name _ typeParameters:TypeParameters ins:ParameterList outs:(_ RETURNS _ @ParameterList)?
    { return { attributes, name, typeParameters, ins, outs: outs ?? [] }; }

ParameterList = "(" _ parameters:Parameters? _ ")" { return parameters ?? []; }

Contract = clauses:(_ @Clause)* { return { clauses, end: range().end }; }

Clause
  = MODIFIES names:(_ @Names)? _ ";" { return { kind: 'modifies', names: names ?? [] }; }
  / free:(FREE _)? kind:(REQUIRES / ENSURES) Attributes condition:Expression _ ";"
    { return { kind, free: free !== null, condition, at: offset() }; }

Body
  = "{" _ locals:(@Variables _)* statements:Statements "}"
    { return { locals: locals.flat(), statements, at: offset(), end: range().end }; }

// Statements

Statements = (@Statement _)*

Block = "{" _ @Statements "}"

Statement = Enter statement:BareStatement { return { ...statement, at: offset() }; }

BareStatement
  = kind:(ASSERT / ASSUME) Attributes condition:Expression _ ";" { return { kind, condition }; }
  / HAVOC Attributes targets:Names _ ";" { return { kind: 'havoc', targets }; }
  / free:(FREE _)? CALL Attributes CallForall? targets:(@Names _ ":=" _)? callee:Name _ args:Arguments _ ";"
    { return { kind: 'call', free: free !== null, targets: targets ?? [], callee, args }; }
  / If
  / WHILE Attributes head:LoopHead invariants:(_ @Invariant)* _ body:Block { return { kind: 'while', ...head, invariants, body }; }
  / BREAK Attributes label:Name? _ ";" { return { kind: 'break', label }; }
  / GOTO Attributes labels:Names _ ";" { return { kind: 'goto', labels }; }
  / RETURN Attributes value:Expression? _ ";" { return { kind: 'return', value }; }
  / label:Name _ ":" !"=" { return { kind: 'label', label, end: range().end }; }
  / targets:Target|1.., Comma| _ ":=" Attributes values:Expressions _ ";" { return { kind: 'assign', targets, values }; }
  / variant:Name _ "(" _ targets:Names _ ")" _ ":=" Attributes value:Expression _ ";"
    { return { kind: 'unpack', variant, targets, value }; }
  / UnsupportedStatement

CallForall = FORALL { unsupported('`call forall`'); }

UnsupportedStatement "statement"
  = word:$("async" / "par" / "yield" / "fork" / "join" / "atomic") !NamePart { unsupported(`concurrency (\`${word}\`)`); }
  / word:$("hide" / "reveal" / "push" / "pop") !NamePart { unsupported(`the statement \`${word}\``); }
  / Directive

If
  = IF Attributes guard:Guard _ then:Block otherwise:(_ ELSE _ @(Block / next:If { return [next]; }))?
    { return { kind: 'if', guard, then, otherwise: otherwise ?? [], at: offset() }; }

LoopHead = guard:Guard { return { guard, guardEnd: range().end }; }

Guard = "(" _ @("*" { return null; } / Expression) _ ")"

Invariant
  = free:(FREE _)? INVARIANT Attributes condition:Expression _ ";"
    { return { kind: 'invariant', free: free !== null, condition, at: offset() }; }

Target = name:Name path:(_ @Selector)* { return { name, path }; }

Selector
  = "[" _ indices:Expression|.., Comma| _ "]" { return { kind: 'access', indices, at: offset() }; }
  / "->" _ field:Name { return { kind: 'field', field, at: offset() }; }

// Types

Type
  = MapType
  / TypeAtom
  / name:Name args:(_ @TypeArgument)* { return { kind: 'named', ...name, args }; }
  / Struct

TypeArgument = MapType / TypeAtom / !(USES / Ordering) name:Name { return { kind: 'named', ...name, args: [] }; }

TypeAtom
  = "(" Enter _ @Type _ ")"
  / text:(INT / REAL / BOOL) { return { kind: 'named', text, args: [], at: offset() }; }

MapType
  = typeParameters:TypeParameters "[" Enter _ indices:Type|.., Comma| _ "]" _ element:Type
    { return { kind: 'map', typeParameters, indices, element, at: offset() }; }

Struct "type" = "{" _ Names _ ":" { unsupported('a struct type'); }

// Expressions, from the weakest operator to the strongest

Expressions = Expression|1.., Comma|

Arguments = "(" _ @Expression|.., Comma| _ ")"

Expression = first:Implication rest:(_ Iff _ Implication)* { return leftAssociative(first, rest); }

Implication
  = left:Junction right:(_ @Implies _ @Implication)? premises:(_ Follows _ Junction)*
    { return leftAssociative(right ? { kind: 'binary', ...right[0], left, right: right[1] } : left, premises); }

Junction
  = first:Comparison rest:(_ Junctor _ Comparison)*
    {
      const mixed = rest.find(([, { op }]) => op !== rest[0][1].op);
      if (mixed) options.refuse('syntax', '`&&` and `||` cannot be mixed without parentheses', mixed[1].at);
      if (rest.length === 0) return first;
      return { kind: 'junction', ...rest[0][1], operands: [first, ...rest.map((part) => part[3])] };
    }

Comparison = first:Concatenation rest:(_ Comparator _ Concatenation)|..1| { return leftAssociative(first, rest); }
Concatenation = first:Sum rest:(_ Concatenator _ Sum)* { return leftAssociative(first, rest); }
Sum = first:Product rest:(_ Adder _ Product)* { return leftAssociative(first, rest); }
Product = first:Unary rest:(_ Multiplier _ Unary)* { return leftAssociative(first, rest); }

Iff "operator" = ("<==>" / "⇔") { return operator(); }
Implies "operator" = ("==>" / "⇒") { return operator(); }
Follows "operator" = ("<==" !">" / "⇐") { return operator(); }
Junctor "operator" = ("&&" / "||" / [∧∨]) { return operator(); }
Comparator "operator"
  = "<:" { unsupported('the order `<:`'); }
  / ("==" !">" / "!=" / "<=" !"=" / ">=" / "<" !"=" / [>≠≤≥]) { return operator(); }
Concatenator "operator" = "++" { return operator(); }
Adder "operator" = ("+" !"+" / "-") { return operator(); }
Multiplier "operator"
  = "**" { unsupported('the power `**`'); }
  / ("*" / "/" !"*" / "%" / DIV / MOD) { return operator(); }

Unary
  = Enter op:[-!¬] _ operand:Unary { return { kind: 'unary', op: SIGNS[op] ?? op, operand, at: offset() }; }
  / first:Atom suffixes:(_ @Suffix)* { return suffixes.reduce((operand, suffix) => ({ ...suffix, operand }), first); }

Suffix
  = "[" _ high:Digits _ ":" _ low:Digits _ "]" { return { kind: 'extract', high: Number(high), low: Number(low), at: offset() }; }
  / "[" _ indices:Expression|.., Comma| value:(_ ":=" _ @Expression)? _ "]" { return { kind: 'access', indices, value, at: offset() }; }
  / "->" _ "(" _ field:Name _ ":=" _ value:Expression _ ")" { return { kind: 'field', field, value, at: offset() }; }
  / "->" _ field:Name { return { kind: 'field', field, value: null, at: offset() }; }
  / IS _ variant:Name { return { kind: 'is', variant, at: offset() }; }
  / ":" ![:=] _ type:Type { return { kind: 'coercion', type, at: offset() }; }

Atom
  = Literal
  / op:(OLD / INT / REAL) _ "(" _ operand:Expression _ ")" { return { kind: 'unary', op, operand, at: offset() }; }
  / IF _ condition:Expression _ THEN _ then:Expression _ ELSE _ otherwise:Expression
    { return { kind: 'conditional', condition, then, otherwise, at: offset() }; }
  / "(" _ @(Binder / Let / Expression) _ ")"
  / "|{" _ locals:(@Variables _)* statements:Statements "}|" { return { kind: 'code', locals: locals.flat(), statements, at: offset() }; }
  / name:Name args:(_ @Arguments)? { return args ? { kind: 'apply', ...name, args } : { kind: 'name', ...name }; }

Literal "literal"
  = value:(TRUE / FALSE) { return { kind: 'boolean', value: value === 'true', at: offset() }; }
  / "0" ("x" [0-9A-Fa-f] / "NaN" / "nan" / [+-] "oo" [0-9]) { unsupported('a floating-point literal'); }
  / '"' { unsupported('a string'); }
  / digits:Digits "bv" width:Digits { return { kind: 'bits', digits, width: Number(width), at: offset() }; }
  / digits:$(Digits ("." Digits)?) exponent:("e" @$("-"? Digits))?
    { return { kind: 'number', digits, exponent: exponent === null ? null : Number(exponent), at: offset() }; }

Binder
  = op:(FORALL / EXISTS / LAMBDA / [∀∃λ]) _ typeParameters:TypeParameters bound:(Attributes @TypedNames)|.., Comma| _ ("::" / "•") _
    ((Attribute / Trigger) _)* body:Expression
    { return { kind: 'binder', op: SIGNS[op] ?? op, typeParameters, bound: bound.flat(), body, at: offset() }; }

Trigger = "{" _ Expressions _ "}"

Let
  = VAR Attributes names:Names _ ":=" _ values:Expressions _ ";" Attributes body:(Let / Expression)
    { return { kind: 'let', names, values, body, at: offset() }; }

// Attributes, with the space on both sides

Attributes = _ @(@Attribute _)*

Attribute
  = "{" _ ":" _ name:$NamePart+ _ values:(String / Expression)|.., Comma| _ "}"
    {
      if (UNSUPPORTED_ATTRIBUTES.has(name) && values[0]?.value !== false) unsupported(`the attribute {:${name}}`);
      return { name, values, at: offset() };
    }

String "string" = '"' @$("\\" . / [^"\n])* '"'

// Every rule that nests passes here, so that a file that exhausts the stack is refused at its place.
Enter = &{ options.reached = offset(); return true; }

// Tokens

Names = Name|1.., Comma|

Name "name" = word:$(NameStart NamePart*) !{ return KEYWORDS.has(word); } { return { text: word, at: offset() }; }
NameStart = [A-Za-z'~#$^_.?`\\]
NamePart = [A-Za-z0-9'~#$^_.?`\\]
Digits = $[0-9]+
Comma = _ "," _

_ "space" = $([ \t\n\r\f]* (&"/" ("//" [^\n]* / Comment) [ \t\n\r\f]*)*)
Comment
  = "/*" Enter (Comment / !"*/" .)* closed:"*/"?
    { if (!closed) options.refuse('syntax', 'this comment is not closed', offset()); }

ASSERT = @"assert" !NamePart
ASSUME = @"assume" !NamePart
AXIOM = @"axiom" !NamePart
BOOL = @"bool" !NamePart
BREAK = @"break" !NamePart
CALL = @"call" !NamePart
CONST = @"const" !NamePart
DATATYPE = @"datatype" !NamePart
DIV = @"div" !NamePart
ELSE = @"else" !NamePart
ENSURES = @"ensures" !NamePart
EXISTS = @"exists" !NamePart
FALSE = @"false" !NamePart
FORALL = @"forall" !NamePart
FREE = @"free" !NamePart
FUNCTION = @"function" !NamePart
GOTO = @"goto" !NamePart
HAVOC = @"havoc" !NamePart
HIDEABLE = @"hideable" !NamePart
IF = @"if" !NamePart
IMPLEMENTATION = @"implementation" !NamePart
INT = @"int" !NamePart
INVARIANT = @"invariant" !NamePart
IS = @"is" !NamePart
LAMBDA = @"lambda" !NamePart
MOD = @"mod" !NamePart
MODIFIES = @"modifies" !NamePart
OLD = @"old" !NamePart
PROCEDURE = @"procedure" !NamePart
PURE = @"pure" !NamePart
REAL = @"real" !NamePart
REQUIRES = @"requires" !NamePart
RETURN = @"return" !NamePart
RETURNS = @"returns" !NamePart
REVEALED = @"revealed" !NamePart
THEN = @"then" !NamePart
TRUE = @"true" !NamePart
TYPE = @"type" !NamePart
UNIQUE = @"unique" !NamePart
USES = @"uses" !NamePart
VAR = @"var" !NamePart
WHERE = @"where" !NamePart
WHILE = @"while" !NamePart
