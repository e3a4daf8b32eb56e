// The syntax of VMT-LIB as vmtkit reads it. This is a reference: the reader is written by hand, so that
// nesting costs no call stack, and test/formats/vmt-grammar.test.js holds the two to one language.
// Names, sorts and the roles of annotations are checked after parsing. A script that declares its own
// `lambda` or `match` may use them as functions, which this grammar leaves out.

Script = _ Command* (L "exit" End SExpression* R .*)?

Command
  = L "declare-sort" End Symbol Numeral? R
  / L "define-sort" End Symbol L Symbol* R Sort R
  / L "declare-datatype" End Symbol Datatype R
  / L "declare-datatypes" End L (L Symbol Numeral R)+ R L Datatype+ R R
  / L "declare-datatypes" End L Symbol* R L (L Symbol Constructor* R)* R R
  / L "declare-fun" End Symbol L Sort* R Sort R
  / L "declare-const" End Symbol Sort R
  / L "define-fun" End Symbol Variables Sort Term R
  / L "define-const" End Symbol Sort Term R
  / L "assert" End Term R
  / L IgnoredCommand End SExpression* R

IgnoredCommand
  = "set-logic" / "set-info" / "set-option" / "check-sat"
  / "get-" WordCharacter* / "echo" / "eval" / "simplify" / "display" / "help"

Datatype = L "par" End L Symbol* R L Constructor* R R / L !("par" End) Constructor* R

Constructor = Symbol / L Symbol (L Symbol Sort R)* R

Sort
  = Symbol
  / L "_" End Symbol Numeral+ R
  / L !("_" End) Symbol Sort* R

Variables = L (L Symbol Sort R)* R

Term
  = Number
  / Symbol
  / L "let" End L (L Symbol Term R)* R Term R
  / L ("forall" / "exists" / "lambda") End Variables Term R
  / L "match" End Term L (L Pattern Term R)* R R
  / L "!" End Term Attribute+ R
  / L "_" End Symbol Numeral R
  / L "as" End Term Sort R
  / L !SpecialWord Function Term+ R
  / L !SpecialWord Term R // Spare parentheses.

SpecialWord = ("let" / "forall" / "exists" / "lambda" / "match" / "!" / "_" / "as") End

Function
  = Symbol
  / L "_" End "is" End (Symbol / L Symbol SExpression* R) R
  / L "_" End Symbol Numeral+ R
  / L "as" End Symbol Sort R

Pattern = Symbol / L Symbol+ R

Attribute
  = ":next" End Symbol
  / PropertyKeyword Numeral
  / !(":next" End / PropertyKeyword) Keyword (!Keyword SExpression)?

PropertyKeyword = (":invar-property" / ":live-property" / ":ltl-property") End

SExpression = Number / Symbol / Keyword / String / L SExpression* R

Number = ([0-9]+ ("." [0-9]*)? / "#b" [01]+ / "#x" [0-9a-fA-F]+) End
Numeral = [0-9]+ End
Keyword = ":" WordCharacter* End
String = '"' ('""' / [^"])* '"' _

// Wider than SMT-LIB: real files have colons and other signs in unquoted names.
Symbol = "|" [^|]* "|" _ / !Number !":" WordCharacter+ End

WordCharacter = [^\x00-\x20\xa0();|"]
End = !WordCharacter _
L = "(" _
R = ")" _
_ = ([ \t\n\r\f\xa0] / ";" [^\n]*)*
