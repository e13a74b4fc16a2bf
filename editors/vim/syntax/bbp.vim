" Specs for bbpc. Most of the language's words may also be names, so they are matched by place.
if exists('b:current_syntax')
  finish
endif

syntax keyword bbpConditional if else
syntax keyword bbpRepeat for while
syntax keyword bbpStatement return require
syntax keyword bbpOperator and or not in
syntax keyword bbpBoolean true false
syntax keyword bbpNode depth placed remaining order appended prepended copies
syntax keyword bbpRule LLB LLB_FIFO LLB_LIFO FIFO LIFO DFS BEAM CYCLIC TIES
syntax keyword bbpTodo contained TODO FIXME

syntax match bbpDeclaration /\v<%(problem|param|range|let|var|input|permute|state|append|prepend|bound|dominance|output|search|fn|complete)\ze\s+\h/
syntax match bbpDeclaration /\v^\s*\zs%(assert|setup|cost|profit|guide|search|extern)>/
syntax match bbpStatement /\v<%(%(break|continue)\ze\s*;|%(read|prune)\ze\s+\h)/
syntax match bbpOperator /\v<%(%(by|over|times)\ze\s+[-[:alnum:]_([]|default\ze\s*\=)/
syntax match bbpSetting /\v<%(branch|select|eliminate|dominance|bound|upper|finish)\ze\s*\=[^=]/
syntax match bbpType /\v<%(int|decimal|real|bool|%(set|list)\s+of)>/
syntax match bbpFunction /\v<%(abs|min|max|floor|ceil|round|sqrt|len|sum|all|any|sorted|reversed|mst|assignment|tsplib)\ze\s*\(/
syntax match bbpRule /\v<%(U\/DBAS|AS\/DB|BFS\/DB|DB\/AS)>/
syntax match bbpNumber /\v<\d+%(\.\d+)?%([eE][-+]?\d+)?>/
syntax region bbpString start=/"/ skip=/\\./ end=/"/ oneline
syntax match bbpComment /#.*/ contains=bbpTodo,@Spell

highlight default link bbpConditional Conditional
highlight default link bbpRepeat Repeat
highlight default link bbpStatement Statement
highlight default link bbpOperator Operator
highlight default link bbpBoolean Boolean
highlight default link bbpNode Identifier
highlight default link bbpRule Constant
highlight default link bbpTodo Todo
highlight default link bbpDeclaration Keyword
highlight default link bbpSetting Label
highlight default link bbpType Type
highlight default link bbpFunction Function
highlight default link bbpNumber Number
highlight default link bbpString String
highlight default link bbpComment Comment

let b:current_syntax = 'bbp'
