%{
enum { IF = 1, ELSE, ID, NUMBER, RELOP, OP };
%}
%option noyywrap
/* The tokens of a small language. */
digit   [0-9]
letter  [A-Za-zА-я]
number  {digit}+(\.{digit}+)?(E[+-]?{digit}+)?
%%
[ \t\n]+                     ;
if                           { return IF; }
else                         return ELSE;
{letter}({letter}|{digit})*  ID
{number}                     {
                               return (NUMBER); /* any kind */
                             }
"<"|"<="|">"|">="            |
==                           RELOP
[-+*/]                       OP
%%
int main(void) { return yylex(); }
