/* Runs the scanner that flex wrote on its argument, and prints NAME:text for each token. */

enum { A = 300, B, C, D, E, F };

static int after_unmatched;

/* Flex's default rule, for a byte that no rule matches. A run of them is one token. */
#define ECHO (printf("%s%s", after_unmatched ? "" : " ?:", yytext), after_unmatched = 1)
#define YY_USER_ACTION after_unmatched &= yy_act == YY_NUM_RULES;

#include "lex.yy.c"

int main(int count, char **arguments) {
    int token;
    yy_scan_string(arguments[count - 1]);
    while ((token = yylex()) != 0) {
        if (token >= A)
            printf(" %c:%.*s", 'A' + token - A, *yytext ? (int)yyleng : 0, yytext);
        else
            printf(" '%c':%s", token, yytext);
    }
    return 0;
}
