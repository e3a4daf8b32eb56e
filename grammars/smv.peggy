// The language of NuSMV 2.7, with nuXmv's infinite types and functions. src/formats/smv/syntax.ts describes the tree.
// A token takes the space after it. Operators are collected in a row and then grouped by `LEVELS`, which keeps
// the parser's stack shallow and its time linear.
{{
  const SECTIONS = new Set(
    `MODULE VAR IVAR FROZENVAR FUN DEFINE MDEFINE CONSTANTS ASSIGN INIT INVAR TRANS FAIRNESS JUSTICE COMPASSION
    SPEC CTLSPEC LTLSPEC PSLSPEC INVARSPEC COMPUTE ISA`.split(/\s+/),
  );
  const KEYWORDS = new Set([
    ...SECTIONS,
    ...`NAME IN MIN MAX TRUE FALSE process array of boolean word Word case esac init self mod union in xor xnor
    A E U S V T BU X Y Z G F H O EX AX EF AF EG AG EBF ABF EBG ABG`.split(/\s+/),
  ]);

  // Loosest first. A temporal operator in front of its operand binds between U and =.
  const LEVELS = new Map(
    ['->', '<->', '?', '| xor xnor', '&', 'U S V T BU', '= != < > <= >=', 'in', 'union', '..', '<< >>', '+ -', '* / mod', '::']
      .flatMap((operators, level) => operators.split(' ').map((operator) => [operator, level])),
  );

  function joined(left, { op, at, then, bounds }, right) {
    if (op === '?') return { kind: 'case', args: [left, then, { kind: 'truth', value: true, args: [], at }, right], at };
    if (left.op !== op || !['&', '|', 'union'].includes(op)) return { kind: 'operation', op, args: [left, right], bounds, at };
    left.args.push(right);
    return left;
  }

  function grouped(first, rest) {
    if (rest.length === 0) return first;
    const [operands, waiting] = [[first], []];
    const reduce = () => operands.push(joined(...[operands.pop(), waiting.pop(), operands.pop()].reverse()));
    for (const [operator, operand] of rest) {
      const level = LEVELS.get(operator.op) + (operator.op === '->' || operator.op === '?' ? 1 : 0);
      while (waiting.length > 0 && LEVELS.get(waiting.at(-1).op) >= level) reduce();
      waiting.push(operator);
      operands.push(operand);
    }
    while (waiting.length > 0) reduce();
    return operands[0];
  }

  const prefixed = (operators, operand) =>
    operators.reduceRight((inner, operator) => ({ kind: 'operation', ...operator, args: [inner] }), operand);
}}

{
  const unsupported = (what) => options.refuse('unsupported', `${what} is not supported`, offset());
  const operation = (op, args, bounds) => ({ kind: 'operation', op, args, bounds, at: offset() });
}

File = _ @Module*

Module
  = "MODULE" End name:Name parameters:("(" _ @Name|.., "," _| ")" _)? sections:Section*
    { return { name, parameters: parameters ?? [], items: sections.flat() }; }
  / "@TIME_DOMAIN" { unsupported('a timed model'); }

Section = SectionStart @SectionBody

// Only the section's own word is tried, so a message lists what may come here and not every keyword.
SectionStart "a section" = &SectionWord
SectionWord
  = word:Word &{ return SECTIONS.has(word) && word !== 'MODULE'; }
  / word:("PREDICATES" / "PRED" / "MIRROR" / "URGENT" / "PARSYNTH") End { unsupported(word); }

SectionBody
  = role:("VAR" / "IVAR" / "FROZENVAR") End variables:Variable* { return variables.map((one) => ({ ...one, role })); }
  / "FUN" End @Function*
  / ("DEFINE" / "MDEFINE") End @Definition*
  / "ASSIGN" End @Assignment*
  / "CONSTANTS" End names:Name|.., "," _| ";" _ { return { kind: 'constants', names }; }
  / "ISA" End name:Name { return { kind: 'isa', name }; }
  / role:("INIT" / "INVAR" / "TRANS" / "JUSTICE" / "FAIRNESS" { return 'JUSTICE'; }) End formula:Expression (";" _)?
    { return { kind: 'constraint', role, formulas: [formula], at: offset() }; }
  / role:"COMPASSION" End "(" _ formulas:Expression|2, "," _| ")" _ (";" _)?
    { return { kind: 'constraint', role, formulas, at: offset() }; }
  / Specification

Variable = name:Path ":" _ type:(Type / Instance) ";" _ { return { kind: 'variable', name, type }; }

Instance
  = process:("process" End)? module:Name args:Arguments?
    { return { kind: 'instance', module, args: args ?? [], isProcess: process !== null, at: offset() }; }

Function
  = name:Path ":" _ parameters:Type|1.., "*" _| "->" _ result:Type ";" _ { return { kind: 'function', name, parameters, result }; }

Definition = name:Path ":=" _ body:Row ";" _ { return { kind: 'definition', name, body }; }

Row = "[" _ args:Row|1.., "," _| "]" _ { return { kind: 'row', args, at: offset() }; } / Expression

Assignment
  = time:("init" / "next") _ "(" _ target:Path ")" _ ":=" _ value:Expression ";" _
    { return { kind: 'assignment', time, target, value, at: offset() }; }
  / target:Path ":=" _ value:Expression ";" _ { return { kind: 'assignment', time: 'always', target, value, at: offset() }; }

Specification
  = logic:("INVARSPEC" / "LTLSPEC" / "CTLSPEC" / "SPEC" { return 'CTLSPEC'; }) End name:Title? body:Formula context:Context
    { return { kind: 'specification', logic, name, context, ...body, at: offset() }; }
  / logic:"COMPUTE" End name:Title? text:$(("MIN" / "MAX") _ "[" _ Expression "," _ Expression "]" _) context:Context
    { return { kind: 'specification', logic, name, context, text, at: offset() }; }
  // PSL has a grammar of its own, and no check here, so its text is passed over.
  / logic:"PSLSPEC" End name:Title? text:$(!("MODULE" End / SectionWord) (Word / .) _)+
    { return { kind: 'specification', logic, name, context: null, text, at: offset() }; }

Title = "NAME" End @Path ":=" _
Formula = formula:Expression { return { formula, text: text() }; }
Context = @("IN" End @Path)? (";" _)?

Type
  = kind:("boolean" / "integer" / "Integer" / "real" / "Real") End { return { kind: kind.toLowerCase(), at: offset() }; }
  / WordType
  / "{" _ values:(Integer / Name / ("TRUE" / "FALSE") { unsupported('TRUE or FALSE in an enumeration'); })|1.., "," _| "}" _
    { return { kind: 'enumeration', values, at: offset() }; }
  / "array" End index:Type "of" End element:Type { return { kind: 'array', index, element, at: offset() }; }
  / ("clock" / "continuous") End &";" { unsupported('a timed model'); }
  / Entering range:Comparison &{ return range.op === '..'; } { return { kind: 'range', args: range.args, at: offset() }; }

WordType
  = sign:(@("unsigned" / "signed") End)? ("word" / "Word") _ "[" _ width:Expression "]" _
    { return { kind: 'word', isSigned: sign === 'signed', width, at: offset() }; }

Expression = Entering first:Temporal rest:(Connective Temporal)* { return grouped(first, rest); }
Entering = "" { options.reached = offset(); }

Connective "an operator"
  = op:("&" / "|" / "->" / "<->" / @("xor" / "xnor") !NamePart) _ { return { op, at: offset() }; }
  / op:[USVT] End bounds:Interval? { return { op, bounds, at: offset() }; }
  / op:"BU" End bounds:Steps { return { op, bounds, at: offset() }; }
  / op:"?" _ then:Expression ":" _ { return { op, then, at: offset() }; }

Temporal = &(Negation* [AEFGHOXYZ]) @Modal / Comparison

Modal
  = operators:(Negation* Modality)+ operand:(Quantified / Comparison) { return prefixed(operators.flat(2), operand); }
  / Quantified

Quantified
  = negations:Negation* path:[AE] _ "[" _ first:Temporal rest:(Connective Temporal)* "]" _ {
      const until = rest.findIndex(([{ op }]) => op === 'U' || op === 'BU');
      if (until < 0) options.refuse('syntax', `expected ${path} [ p U q ]`, offset());
      const [{ op, bounds }, goal] = rest[until];
      const args = [grouped(first, rest.slice(0, until)), grouped(goal, rest.slice(until + 1))];
      return prefixed(negations, operation(path + op, args, bounds));
    }

Negation "an expression" = "!" _ { return { op: '!', at: offset() }; }

Modality "an expression"
  = op:$([AE] "B" [FG]) End bounds:Steps { return { op, bounds, at: offset() }; }
  / op:[GFHO] End bounds:Interval? { return { op, bounds, at: offset() }; }
  / op:$([AE] [XFG] / [XYZ]) End { return { op, at: offset() }; }

Steps = low:Integer ".." _ high:Integer { return [low.value, high.value]; }
Interval = "[" _ low:Integer "," _ high:(@Integer "]" / "+oo" _ ")" { return {}; }) _ { return [low.value, high.value]; }

Comparison = first:Unary rest:(Operator Unary)* { return grouped(first, rest); }

Operator "an operator"
  = op:$("=" / "!=" / "<<" / ">>" / "<=" / ">=" / "<" !"->" / ">" / "+" / "-" !">" / "*" / "/" / "::" / ".."
      / ("mod" / "in" / "union") !NamePart) _ { return { op, at: offset() }; }

Unary
  = signs:Sign* operand:Primary selectors:Selector* {
      const selected = selectors.reduce((base, selector) => ({ ...selector, args: [base, ...selector.args] }), operand);
      return prefixed(signs, selected);
    }

Sign "an expression" = op:[!-] _ { return { op: op === '-' ? 'minus' : op, at: offset() }; }

Selector
  = &"[" "[" _ index:Expression low:(":" _ @Expression)? "]" _
    { return low ? operation('[:]', [index, low]) : { kind: 'index', args: [index], at: offset() }; }
  / Field

Field "an operator" = "." _ text:(@Word / $[0-9]+) _ { return { kind: 'field', text, args: [], at: offset() }; }

Primary
  = &"(" "(" _ @Expression ")" _
  / &"{" "{" _ args:Expression|1.., "," _| "}" _ { return operation('union', args); }
  / &"case" "case" End branches:(@Expression ":" _ @Expression ";" _)+ "esac" End { return { kind: 'case', args: branches.flat(), at: offset() }; }
  / &"CONSTARRAY" "CONSTARRAY" _ "(" _ like:("typeof" _ "(" _ @Path ")" _)? type:(!{ return like; } @Type)? "," _ value:Expression ")" _
    { return { kind: 'constant-array', type, args: like ? [value, like] : [value], at: offset() }; }
  / &("unsigned " / "signed ") type:WordType "(" _ value:Expression ")" _
    { return operation(type.isSigned ? 'swconst' : 'uwconst', [value, type.width]); }
  / atom:Atom args:(&{ return atom.kind === 'name'; } &"(" @Arguments)?
    { return args ? { kind: 'call', text: atom.text, args, at: atom.at } : atom; }

Arguments = "(" _ @Expression|.., "," _| ")" _

Atom "an expression"
  = "0" sign:[us]? base:[bodhBODH] width:$[0-9]* "_" digits:$[0-9a-fA-F_]+ _
    { return { kind: 'word', isSigned: sign === 's', base: base.toLowerCase(), width, digits: digits.replaceAll('_', ''), args: [], at: offset() }; }
  / text:$([0-9]* "." [0-9]+ Exponent? / [0-9]+ Exponent) _ { return { kind: 'real', text, args: [], at: offset() }; }
  / [fF] "'" text:$([0-9]+ "/" [0-9]+) _ { return { kind: 'real', text, args: [], at: offset() }; }
  / Integer
  / value:("TRUE" / "FALSE") End { return { kind: 'truth', value: value === 'TRUE', args: [], at: offset() }; }
  / Self
  / Name

Exponent = [eE] [+-]? [0-9]+

Integer "a number"
  = sign:(@[+-] _)? digits:$[0-9]+ _ { return { kind: 'integer', value: BigInt((sign ?? '') + digits), args: [], at: offset() }; }

Path
  = head:(Self / Name) selectors:Selector* {
      const slice = selectors.find(({ kind }) => kind === 'operation');
      if (slice) options.refuse('syntax', 'a variable is declared and assigned whole, not by bits', slice.at);
      return selectors.reduce((base, selector) => ({ ...selector, args: [base, ...selector.args] }), head);
    }

Self "a name" = "self" End { return { kind: 'name', text: 'self', args: [], at: offset() }; }
Name "a name" = text:Word !{ return KEYWORDS.has(text); } _ { return { kind: 'name', text, args: [], at: offset() }; }

Word = $([A-Za-z_] NamePart* / '"' [^"\n]* '"')
// NuSMV would take the dash of a->b for part of a name, and then fail to find that name.
NamePart = [A-Za-z0-9_$#\\] / "-" !">"
End "space" = !NamePart _

_ "space" = [ \t\n\f]* (Comment [ \t\n\f]*)*

Comment
  = "--" [^\n]*
  / "/--" (!"--/" .)* closed:"--/"? { if (!closed) options.refuse('syntax', 'this comment is never closed', offset()); }
  / "#" " "+ [0-9]+ " "+ '"' [^\n]*
  / "#" " "* ("define" / "include" / "if" / "undef")
    { options.refuse('unsupported', 'a preprocessor line is not supported; run the file through cpp first', offset()); }
